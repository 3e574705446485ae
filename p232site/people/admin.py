from p232site.accounts.models import Role, User
from p232site.console.registers import add_register
from p232site.console.site import console
from p232site.people.views import console as views

ADMINISTRATORS = [Role.ADMINISTRATOR]

OVERSEERS = [Role.ADMINISTRATOR, Role.SECRETARIAT]

ONE = "people/<uuid:person_id>/"

add_register("people/", User, views.People, name="people", roles=OVERSEERS)

console.add_page("people/invitations/", views.open_invitations, name="invitations", roles=OVERSEERS)

console.add_page(ONE, views.person, name="person", roles=OVERSEERS)

for route, view, name in [
    ("people/invite/", views.InviteStaff, "invite"),
    ("people/invite-signatory/", views.InviteFirstSignatory, "invite_signatory"),
    (
        "people/invitations/<uuid:invitation_id>/cancel/",
        views.CancelInvitation,
        "invitation_cancel",
    ),
    (ONE + "reset/", views.ResetSecondFactor, "person_reset"),
    (ONE + "close/", views.CloseAccount, "person_close"),
    (ONE + "reopen/", views.ReopenAccount, "person_reopen"),
    (ONE + "roles/<slug:role>/remove/", views.RemoveRole, "person_remove_role"),
    (ONE + "parties/<uuid:membership_id>/remove/", views.RemoveFromParty, "person_remove_party"),
]:
    console.add_page(route, view.as_view(), name=name, roles=ADMINISTRATORS)

console.add_section("People", "Who can sign in, and as what.", page="people", order=80)
