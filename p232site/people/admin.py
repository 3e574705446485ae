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

_people = Pages("people/", ADMINISTRATORS)
_people.add("invite/", views.InviteStaff, "invite")
_people.add("invite-signatory/", views.InviteFirstSignatory, "invite_signatory")
_people.add("invitations/<uuid:invitation_id>/cancel/", views.CancelInvitation, "invitation_cancel")

_person = Pages(ONE, ADMINISTRATORS)
_person.add("reset/", views.ResetSecondFactor, "person_reset")
_person.add("close/", views.CloseAccount, "person_close")
_person.add("reopen/", views.ReopenAccount, "person_reopen")
_person.add("roles/<slug:role>/remove/", views.RemoveRole, "person_remove_role")
_person.add("parties/<uuid:membership_id>/remove/", views.RemoveFromParty, "person_remove_party")

console.add_section("People", "Who can sign in, and as what.", page="people", order=80)
