from datetime import timedelta

import pytest
import time_machine
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from claims.models import Claim
from committee.members.actions import declarations, referrals
from committee.members.actions.appointments import end_appointment
from committee.members.queries import committee_for, parties_to_declare, votes_on
from p232site.accounts.models import Membership, Role, RoleGrant
from p232site.core.errors import Refused
from p232site.core.london import end_of_day, london_date, start_of_day
from p232site.market.actions.instructions import remove_instruction
from tests.support.claims import ensure_instructed, make_lodged
from tests.support.committee import (
    appoint,
    make_committee,
    make_expert,
    make_member,
    members_of,
    put_before,
    recuse,
)
from tests.support.database import built_once
from tests.support.people import make_party, make_signatory, make_user
from tests.support.sittings import as_secretary


@pytest.fixture
@built_once
def claim(db):
    return make_lodged()


@pytest.fixture
def committee(claim):
    return put_before(claim, make_committee(members=1))


def sees(person, claim):
    return Claim.objects.visible_to(person).contains(claim)


def declare(person, party):
    declarations.declare_no_conflict(party_ids=[party.pk], by=person, now=timezone.now())


def test_a_member_sees_a_claim_only_with_both_undertaking_and_declaration(claim, committee):
    undeclared, unsworn = make_member(committee), make_user()
    appoint(committee, unsworn)
    declare(unsworn, claim.party)
    assert not sees(undeclared, claim)
    assert not sees(unsworn, claim)

    declare(undeclared, claim.party)
    declarations.give_undertaking(by=unsworn, now=timezone.now())

    assert sees(undeclared, claim)
    assert sees(unsworn, claim)


def test_a_conflict_holds_until_the_secretariat_lifts_it_and_the_member_declares(claim, committee):
    (member,) = members_of(committee)
    conflict = recuse(member, claim.party)
    assert not sees(member, claim)
    with pytest.raises(Refused, match="Only the secretariat can lift it"):
        declare(member, claim.party)
    with pytest.raises(PermissionDenied):
        declarations.lift_conflict(
            declaration_id=conflict.pk, reason="Sold.", by=member, now=timezone.now()
        )

    declarations.lift_conflict(declaration_id=conflict.pk, reason="Sold.", **as_secretary())
    assert not sees(member, claim)
    declare(member, claim.party)
    assert sees(member, claim)


def test_access_starts_and_stops_with_the_appointment(claim, committee):
    person, day = make_user(), london_date(timezone.now()) + timedelta(days=2)
    appoint(committee, person, first_day=day, last_day=day)
    declarations.give_undertaking(by=person, now=timezone.now())
    declare(person, claim.party)
    second = timedelta(seconds=1)

    for moment, expected in [
        (start_of_day(day) - second, False),
        (start_of_day(day), True),
        (end_of_day(day) - second, True),
        (end_of_day(day), False),
    ]:
        with time_machine.travel(moment, tick=False):
            assert sees(person, claim) is expected


def test_ending_an_appointment_ends_access_and_the_role_at_once(claim, committee):
    seat = committee.appointments.get()
    end_appointment(appointment_id=seat.pk, reason="Resigned.", **as_secretary())
    assert not sees(seat.person, claim)
    assert not seat.person.role_grants.exists()


def test_a_claim_put_before_another_committee_leaves_the_first(claim, committee):
    other = put_before(claim, make_committee(members=1))
    assert committee_for(claim) == other
    assert not sees(members_of(committee)[0], claim)
    assert sees(members_of(other)[0], claim)


def test_a_sub_committee_sees_a_claim_but_has_no_vote_on_it(claim, committee):
    (adviser,) = members_of(put_before(claim, make_committee(members=1, parent=committee)))
    assert sees(adviser, claim)
    assert not votes_on(adviser, claim, timezone.now())
    assert votes_on(members_of(committee)[0], claim, timezone.now())


def test_an_expert_sees_a_claim_only_while_it_is_referred_to_them(claim, committee):
    expert = make_expert(committee, clear_of=[claim.party])
    assert not sees(expert, claim)

    referral = referrals.put_before_expert(
        claim_id=claim.pk, expert_id=expert.pk, question="Fuel?", **as_secretary()
    )
    assert sees(expert, claim)
    assert not votes_on(expert, claim, timezone.now())

    referrals.end_referral(referral_id=referral.pk, **as_secretary())
    assert not sees(expert, claim)


def test_a_claim_is_not_referred_to_a_conflicted_expert(claim, committee):
    expert = make_expert(committee)
    recuse(expert, claim.party)
    with pytest.raises(Refused, match="has declared a conflict"):
        referrals.put_before_expert(
            claim_id=claim.pk, expert_id=expert.pk, question="Fuel?", **as_secretary()
        )


def test_someone_from_any_instructed_party_takes_no_part_in_the_event(claim, committee):
    (member,), rival = members_of(committee), make_party()
    ensure_instructed(claim.event, rival)
    Membership.objects.create(user=member, party=rival, role="preparer")
    assert not sees(member, claim)
    assert not votes_on(member, claim, timezone.now())
    assert not parties_to_declare(member, timezone.now()).exists()


@pytest.mark.parametrize("role", [Role.SECRETARIAT, Role.AUTHORITY])
def test_a_member_who_takes_a_role_that_sees_claims_loses_their_vote(claim, committee, role):
    (member,) = members_of(committee)
    RoleGrant.objects.create(user=member, role=role)
    assert members_of(committee) == []


def test_nobody_declares_no_conflict_with_their_own_party(claim, committee):
    party = make_party()
    appoint(committee, insider := make_signatory(party))
    with pytest.raises(Refused, match="You act for"):
        declare(insider, party)


def test_the_parties_to_declare_on_do_not_show_who_has_claimed(claim, committee):
    ensure_instructed(claim.event, silent := make_party())
    newcomer, outsider = make_member(committee), make_user(Role.COMMITTEE)
    assert set(parties_to_declare(newcomer, timezone.now())) == {claim.party, silent}
    assert not parties_to_declare(outsider, timezone.now())


def test_a_party_whose_instruction_is_removed_stays_listed_whether_or_not_it_claimed(
    claim, committee
):
    ensure_instructed(claim.event, silent := make_party())
    for instruction in claim.event.instructions.all():
        remove_instruction(instruction_id=instruction.pk, reason="In error.", **as_secretary())
    listed = parties_to_declare(make_member(committee), timezone.now())
    assert set(listed) == {claim.party, silent}
