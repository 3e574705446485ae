from committee.outreach.views import paper, parties
from p232site.accounts.models import Role
from p232site.console.site import Pages, console

PARTIES = "events/<uuid:event_id>/parties/"
PAPER = "events/paper-claims/<uuid:paper_id>/"

_pages = Pages("", [Role.SECRETARIAT])
_pages.add(PARTIES, parties.party_list, "event_parties")
_pages.add(PARTIES + "contacts.<slug:ending>", parties.contacts_to_fill, "contacts_to_fill")
_pages.add(PARTIES + "contacts/", parties.UploadContacts, "contacts_upload")
_pages.add(PARTIES + "chase/", parties.Chase, "chase")
_pages.add(PARTIES + "paper/", paper.RecordPaperClaim, "paper_new")
_pages.add(PAPER, paper.CheckPaperClaim, "paper_check")
_pages.add(PAPER + "scan/", paper.scan, "paper_scan")
_pages.add(PAPER + "discard/", paper.DiscardPaperClaim, "paper_discard")
_pages.add(
    "people/contacts/<uuid:list_id>/",
    parties.ApproveContacts,
    "contacts_approve",
    [Role.ADMINISTRATOR],
)

console.add_tasks(parties.tasks_for)
