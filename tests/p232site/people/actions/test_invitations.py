from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from claims.models import Claim
from p232site.accounts.models import PartyRole, Role, User
from p232site.audit.queries import entries_about
from p232site.core.errors import Refused
from p232site.people.actions import access, invitations
from tests.support.accounts import link_sent_to, mail_to, signed_in_with_code, with_password
from tests.support.claims import make_draft, signatory_of
from tests.support.people import PASSWORD, make_party, make_preparer, make_signatory, make_user
from tests.support.queries import assert_queries_do_not_grow

pytestmark = pytest.mark.django_db


def acting(person):
    return {"by": person, "now": timezone.now()}


def invite(by, role, party=None, email="new@example.org"):
    link = invitations.invite(email=email, name="Nia Example", role=role, party=party, **acting(by))
    return link.split("/")[-2]


def accept(token, days_later=0):
    now = timezone.now() + timedelta(days=days_later)
    details = {"name": "Nia Example", "organisation": "", "password": PASSWORD}
    return invitations.open_account(token=token, now=now, **details)


def last_told(person):
    return mail_to(person.email)[-1].body


def test_an_invitation_works_once_for_a_week_and_only_while_it_is_the_latest():
    party = make_party()
    signatory = make_signatory(party)
    replaced, token = (invite(signatory, PartyRole.PREPARER, party) for _ in range(2))
    for spoilt, days in [(replaced, 0), (token, 7), (token[::-1], 0)]:
        with pytest.raises(Refused, match="used, cancelled or has run out"):
            accept(spoilt, days)
    assert accept(token, 6).party_roles == {party.pk: PartyRole.PREPARER}
    assert invitations.invitation_for(token, timezone.now()) is None


def test_an_invitation_dies_when_cancelled_or_when_its_sender_is_removed():
    party = make_party()
    stays, leaves = make_signatory(party), make_signatory(party)
    cancelled = invite(stays, PartyRole.PREPARER, party)
    invitations.cancel_invitation(invitation_id=party.invitations.get().pk, **acting(stays))
    way_back_in = invite(leaves, PartyRole.SIGNATORY, party, "alias@example.org")
    access.remove_from_party(membership_id=leaves.memberships.get().pk, **acting(stays))
    for token in (cancelled, way_back_in):
        with pytest.raises(Refused):
            accept(token)


def test_only_a_partys_own_signatory_invites_its_people_and_never_to_a_staff_role():
    party = make_party()
    signatory = make_signatory(party)
    for outsider in (make_preparer(party), make_signatory(make_party()), make_user("secretariat")):
        with pytest.raises(PermissionDenied):
            invite(outsider, PartyRole.PREPARER, party)
    with pytest.raises(PermissionDenied):
        invite(signatory, Role.SECRETARIAT)
    with pytest.raises(ValueError, match="not a valid PartyRole"):
        invite(signatory, Role.SECRETARIAT, party)


@pytest.mark.parametrize("role", [Role.SECRETARIAT, Role.AUTHORITY])
def test_a_member_cannot_take_a_role_that_would_get_round_their_conflicts(role):
    admin, person = make_user(Role.ADMINISTRATOR), make_user()
    token = invite(admin, role, email=person.email)
    person.role_grants.create(role=Role.COMMITTEE)
    with pytest.raises(Refused, match="sits on a committee"):
        invitations.accept_invitation(token=token, **acting(person))
    with pytest.raises(Refused, match="sits on a committee"):
        invite(admin, role, email=person.email)


def test_someone_with_an_account_joins_a_second_party_only_by_accepting(client):
    first, second = make_party(), make_party()
    person, signatory = make_preparer(first), make_signatory(second)
    token = invite(signatory, PartyRole.SIGNATORY, second, person.email.upper())
    link = link_sent_to(person.email)
    assert person.memberships.count() == 1
    with pytest.raises(Refused):
        accept(token)  # the link must not set a new password on their account
    assert client.get(link).url.startswith("/accounts/login/")
    assert signed_in_with_code(signatory).post(link).status_code == 403
    signed_in_with_code(person).post(link)
    assert person.party_roles == {first.pk: "preparer", second.pk: "signatory"}


@pytest.mark.parametrize(
    ("password", "reason"),
    [("eleven char", "too short"), ("password1234", "too common"), ("new@example.org1", "similar")],
)
def test_a_weak_password_opens_no_account(client, password, reason):
    invite(None, Role.ADMINISTRATOR)
    typed = {"name": "Nia", "password": password, "password_again": password}
    assert reason in client.post(link_sent_to("new@example.org"), typed).text
    assert not User.objects.exists()


def test_an_administrator_cannot_reach_claims_unnoticed():
    admin, secretary, party = make_user(Role.ADMINISTRATOR), make_user("secretariat"), make_party()
    signatory, preparer = make_signatory(party), make_preparer(party)
    with pytest.raises(Refused, match="cannot invite yourself"):
        invite(admin, Role.SECRETARIAT, email=admin.email)
    with pytest.raises(Refused, match="Only a signatory"):
        invite(admin, PartyRole.SIGNATORY, party)
    with pytest.raises(Refused, match="your own access"):
        access.reset_second_factor(person_id=admin.pk, **acting(admin))

    alias = accept(invite(admin, Role.SECRETARIAT, email="alias@example.org"))
    assert f"Became Secretariat, invited by {admin} ({admin.email})" in last_told(secretary)
    assert entries_about(alias).get().action == "account.invitation_accepted"

    access.remove_from_party(membership_id=signatory.memberships.get().pk, **acting(admin))
    for person in (signatory, preparer, secretary):
        assert f"No longer acts for {party}" in last_told(person)
    accept(invite(admin, PartyRole.SIGNATORY, party))
    for person in (preparer, secretary):
        assert f"Became Signatory for {party}" in last_told(person)

    access.remove_role(person_id=secretary.pk, role=Role.SECRETARIAT, **acting(admin))
    assert "No longer has the role Secretariat" in last_told(secretary)


def test_removal_and_a_change_of_role_take_effect_on_the_next_request():
    claim = make_draft()
    manager, leaver = signatory_of(claim.party), make_signatory(claim.party)
    theirs, managers = signed_in_with_code(leaver), signed_in_with_code(manager)
    arguments = [claim.party.code, leaver.memberships.get().pk]
    inviting = reverse("accounts:invite", args=arguments[:1])
    assert theirs.get(inviting).status_code == 200
    managers.post(reverse("accounts:change_role", args=arguments), {"role": "preparer"})
    assert theirs.get(inviting).status_code == 403
    assert theirs.get(claim.get_absolute_url()).status_code == 200
    managers.post(reverse("accounts:remove", args=arguments))
    assert theirs.get(claim.get_absolute_url()).status_code == 404
    assert not Claim.objects.visible_to(leaver)


def test_a_party_keeps_its_last_signatory():
    signatory = make_signatory(make_party())
    own = {"membership_id": signatory.memberships.get().pk, **acting(signatory)}
    with pytest.raises(Refused, match="must keep a signatory"):
        access.remove_from_party(**own)
    with pytest.raises(Refused, match="must keep a signatory"):
        access.set_party_role(role=PartyRole.PREPARER, **own)


def test_closing_an_account_ends_its_sessions_for_good():
    admin, person = make_user(Role.ADMINISTRATOR), make_user(Role.SECRETARIAT)
    client, console = signed_in_with_code(person), signed_in_with_code(admin)
    console.post(reverse("console:person_close", args=[person.pk]))
    assert client.get("/console/").status_code == 302
    assert "account is closed" in with_password(person).get("/accounts/login/").text
    console.post(reverse("console:person_reopen", args=[person.pk]))
    assert client.get("/console/").status_code == 302
    assert signed_in_with_code(person).get("/console/").status_code == 200


def test_the_commands_name_what_is_wrong_and_rescue_the_last_administrator():
    with pytest.raises(CommandError, match="“ada” is not an email address"):
        call_command("create_administrator", "ada")
    with pytest.raises(CommandError, match="No account has the address"):
        call_command("reset_second_factor", "ada@example.org")
    admin = make_user(Role.ADMINISTRATOR)
    signed_in_with_code(admin)
    call_command("reset_second_factor", admin.email)
    assert "Set up two-step sign-in" in with_password(admin).get("/console/", follow=True).text


@pytest.mark.parametrize("page", ["accounts:people", "console:people", "console:invitations"])
def test_lists_of_people_take_no_more_queries_for_more_of_them(page):
    party = make_party()
    reader = make_signatory(party)
    reader.role_grants.create(role=Role.ADMINISTRATOR)

    def add_row():
        invite(reader, PartyRole.PREPARER, party, f"x{make_preparer(party).email}")

    assert_queries_do_not_grow(signed_in_with_code(reader), reverse(page), add_row)
