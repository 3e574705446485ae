from committee.outreach.views import paper, parties
from p232site.accounts.models import Role
from p232site.console.site import View, console

PARTIES = "events/<uuid:event_id>/parties/"
PAPER = "events/paper-claims/<uuid:paper_id>/"

_PAGES: list[tuple[str, View, str]] = [
    (PARTIES, parties.party_list, "event_parties"),
    (PARTIES + "contacts.<slug:ending>", parties.contacts_to_fill, "contacts_to_fill"),
    (PARTIES + "contacts/", parties.UploadContacts.as_view(), "contacts_upload"),
    (PARTIES + "chase/", parties.Chase.as_view(), "chase"),
    (PARTIES + "paper/", paper.RecordPaperClaim.as_view(), "paper_new"),
    (PAPER, paper.CheckPaperClaim.as_view(), "paper_check"),
    (PAPER + "scan/", paper.scan, "paper_scan"),
    (PAPER + "discard/", paper.DiscardPaperClaim.as_view(), "paper_discard"),
]
for route, view, name in _PAGES:
    console.add_page(route, view, name=name, roles=[Role.SECRETARIAT])

console.add_page(
    "people/contacts/<uuid:list_id>/",
    parties.ApproveContacts.as_view(),
    name="contacts_approve",
    roles=[Role.ADMINISTRATOR],
)
console.add_tasks(parties.tasks_for)
