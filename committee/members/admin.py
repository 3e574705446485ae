from committee.members.views import committees, declarations
from p232site.accounts.models import Role
from p232site.console.site import Pages, console

SECRETARIAT = [Role.SECRETARIAT]
MEMBERS = [Role.COMMITTEE]
ONE = "committees/<uuid:committee_id>/"

_pages = Pages("", SECRETARIAT)
_pages.add("committees/", committees.committee_list, "committees", SECRETARIAT + MEMBERS)
_pages.add("committees/new/", committees.Establish, "committee_new")
_pages.add(ONE, committees.committee_detail, "committee", SECRETARIAT + MEMBERS)
_pages.add(ONE + "terms/", committees.ReviseTerms, "committee_terms")
_pages.add(ONE + "appoint/", committees.Appoint, "appoint")
_pages.add(
    ONE + "appointments/<uuid:appointment_id>/end/", committees.EndAppointment, "appointment_end"
)
_pages.add("committees/conflicts/new/", declarations.RecordConflict, "conflict_record")
_pages.add(
    "committees/conflicts/<uuid:declaration_id>/lift/", declarations.LiftConflict, "conflict_lift"
)
_pages.add("declarations/", declarations.own_declarations, "declarations", MEMBERS)
_pages.add("declarations/undertaking/", declarations.GiveUndertaking, "undertaking", MEMBERS)
_pages.add("declarations/no-conflict/", declarations.DeclareNoConflict, "no_conflict", MEMBERS)
_pages.add("declarations/conflict/", declarations.DeclareConflict, "conflict", MEMBERS)

console.add_section(
    "Committees", "Who is appointed, and on what terms.", page="committees", order=30
)
console.add_section(
    "Declarations", "Your undertaking and your interests.", page="declarations", order=32
)
console.add_tasks(declarations.tasks_for)
