from p232site.accounts.models import Role, User
from p232site.console.registers import add_register
from p232site.console.site import Pages, console
from p232site.people.views import console as views

ADMINISTRATORS = [Role.ADMINISTRATOR]

OVERSEERS = [Role.ADMINISTRATOR, Role.SECRETARIAT]

ONE = "people/<uuid:person_id>/"

add_register("people/", User, views.People, name="people", roles=OVERSEERS)

console.add_page("people/invitations/", views.open_invitations, name="invitations", roles=OVERSEERS)

console.add_page(ONE, views.person, name="person", roles=OVERSEERS)

_pages = Pages("", ADMINISTRATORS)
_pages.add("people/invite/", views.InviteStaff, "invite")
_pages.add("people/invite-signatory/", views.InviteFirstSignatory, "invite_signatory")
_pages.add(
    "people/invitations/<uuid:invitation_id>/cancel/", views.CancelInvitation, "invitation_cancel"
)
_pages.add(ONE + "reset/", views.ResetSecondFactor, "person_reset")
_pages.add(ONE + "close/", views.CloseAccount, "person_close")
_pages.add(ONE + "reopen/", views.ReopenAccount, "person_reopen")
_pages.add(ONE + "roles/<slug:role>/remove/", views.RemoveRole, "person_remove_role")
_pages.add(
    ONE + "parties/<uuid:membership_id>/remove/", views.RemoveFromParty, "person_remove_party"
)

console.add_section("People", "Who can sign in, and as what.", page="people", order=80)
