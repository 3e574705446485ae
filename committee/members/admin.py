from committee.members.views import committees, declarations
from p232site.accounts.models import Role
from p232site.console.site import console

SECRETARIAT = [Role.SECRETARIAT]
MEMBERS = [Role.COMMITTEE]
ONE = "committees/<uuid:committee_id>/"

for route, view, name, roles in [
    ("committees/", committees.committee_list, "committees", SECRETARIAT + MEMBERS),
    ("committees/new/", committees.Establish.as_view(), "committee_new", SECRETARIAT),
    (ONE, committees.committee_detail, "committee", SECRETARIAT + MEMBERS),
    (ONE + "terms/", committees.ReviseTerms.as_view(), "committee_terms", SECRETARIAT),
    (ONE + "appoint/", committees.Appoint.as_view(), "appoint", SECRETARIAT),
    (
        ONE + "appointments/<uuid:appointment_id>/end/",
        committees.EndAppointment.as_view(),
        "appointment_end",
        SECRETARIAT,
    ),
    (
        "committees/conflicts/new/",
        declarations.RecordConflict.as_view(),
        "conflict_record",
        SECRETARIAT,
    ),
    (
        "committees/conflicts/<uuid:declaration_id>/lift/",
        declarations.LiftConflict.as_view(),
        "conflict_lift",
        SECRETARIAT,
    ),
    ("declarations/", declarations.own_declarations, "declarations", MEMBERS),
    ("declarations/undertaking/", declarations.GiveUndertaking.as_view(), "undertaking", MEMBERS),
    ("declarations/no-conflict/", declarations.DeclareNoConflict.as_view(), "no_conflict", MEMBERS),
    ("declarations/conflict/", declarations.DeclareConflict.as_view(), "conflict", MEMBERS),
]:
    console.add_page(route, view, name=name, roles=roles)

console.add_section(
    "Committees", "Who is appointed, and on what terms.", page="committees", order=30
)
console.add_section(
    "Declarations", "Your undertaking and your interests.", page="declarations", order=32
)
console.add_tasks(declarations.tasks_for)
