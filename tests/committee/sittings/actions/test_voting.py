from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from decimal import Decimal
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.utils import timezone

from claims.actions.lifecycle import withdraw_claim
from claims.models import Outcome
from committee.decisions.models import Decision
from committee.sittings.actions import voting
from committee.sittings.models import Choice, Motion
from committee.sittings.queries.quorum import quorum_for
from p232site.core.errors import Refused
from p232site.files.models import StoredFile
from p232site.jobs.models import Job
from tests.support.casework import adjust, assess, refer
from tests.support.claims import make_fuel_claim, make_lodged, signatory_of
from tests.support.committee import (
    a_secretary,
    make_committee,
    make_expert,
    members_of,
    put_before,
    recuse,
)
from tests.support.database import built_once
from tests.support.events import make_approved_price, make_fuel_security, make_shutdown
from tests.support.jobs import run_jobs
from tests.support.people import make_party, make_unit
from tests.support.sittings import adjourn, attend, carry, close, hear, make_sitting, move, vote

Kind = Motion.Kind


@built_once
def put_to_four_members():
    make_approved_price(event := make_shutdown())
    claim = make_lodged(event, fuel="1000", volume_mwh="0")
    refer(claim, make_committee(members=4))
    assess(claim, fuel="3000")
    return move(hear(claim), claim=claim)


@pytest.fixture
def motion(db):
    return put_to_four_members()


def present_for(motion):
    return quorum_for(motion.item, timezone.now()).present


def cast(motion, member, choice=Choice.FOR):
    voting.cast_vote(motion_id=motion.pk, choice=choice, by=member, now=timezone.now())


def test_a_majority_of_the_votes_cast_determines_the_claim(motion):
    assert motion.wording.endswith("with an award of £3,000.00 against £4,000.00 claimed.")
    vote(motion, "for", "abstain", "for", "against")
    assert close(motion).state == "carried"
    assert Outcome.objects.get().award == Decimal("3000.00")


@pytest.mark.parametrize("choices", ["for for against against", "abstain abstain abstain abstain"])
def test_a_tie_decides_nothing(motion, choices):
    vote(motion, *choices.split())
    assert close(motion).state == "lost"
    assert not Outcome.objects.exists()


def test_members_who_leave_or_declare_a_conflict_take_the_quorum_with_them(motion):
    vote(motion)
    leaver, conflicted, *rest = present_for(motion)
    attend(motion.item.sitting, [conflicted, *rest])
    recuse(conflicted, motion.claim.party)

    with pytest.raises(Refused, match=r"no quorum.*needs 3.*has 2"):
        close(motion)
    with pytest.raises(Refused, match="not recorded as present"):
        cast(motion, leaver)
    assert not Outcome.objects.exists()


def test_the_vote_of_a_member_who_then_declares_a_conflict_is_not_counted(motion):
    vote(motion, "for", "for", "against", "abstain")
    recuse(present_for(motion)[0], motion.claim.party)
    closed = close(motion)
    assert (closed.state, closed.tally) == ("lost", {"for": 1, "against": 1, "abstain": 1})


def test_changing_the_assessment_voids_the_votes(motion):
    vote(motion)
    adjust(motion.claim, "fuel", "3500")
    with pytest.raises(Refused, match="has changed since the motion was put"):
        close(motion)

    changed = move(motion.item, claim=motion.claim, replaces_id=motion.pk)

    with pytest.raises(Refused, match="The motion has been changed"):
        cast(motion, present_for(motion)[0])
    with pytest.raises(Refused, match="The motion has been changed"):
        close(motion)
    with pytest.raises(Refused, match="Still to vote"):
        close(changed)
    with pytest.raises(Refused, match="and 0 have"):
        close(changed, early=True)
    assert not Outcome.objects.exists()


def test_a_motion_does_not_silently_replace_a_colleagues(motion):
    with pytest.raises(Refused, match="Another motion has just been put"):
        move(motion.item, Kind.DEFER)


def test_a_member_can_change_their_vote_until_it_closes(motion):
    vote(motion, "for", "for", "against", "against")
    cast(motion, member := present_for(motion)[-1])
    assert close(motion).tally == {"for": 3, "against": 1}
    with pytest.raises(Refused, match="no longer open"):
        cast(motion, member, Choice.AGAINST)


def test_the_secretariat_and_experts_have_no_vote_and_only_the_chair_closes(motion):
    committee = motion.item.sitting.committee
    chair, member, *_ = members_of(committee)
    for outsider in a_secretary(), make_expert(committee, clear_of=[motion.claim.party]):
        with pytest.raises(PermissionDenied):
            cast(motion, outsider)
    vote(motion)
    with pytest.raises(PermissionDenied):
        close(motion, by=member)
    assert close(motion, by=chair).state == "carried"


def test_a_claim_withdrawn_during_the_vote_is_not_determined(motion):
    vote(motion)
    claim = motion.claim
    withdraw_claim(claim_id=claim.pk, by=signatory_of(claim.party), now=timezone.now())
    with pytest.raises(Refused, match="Withdrawn"):
        close(motion)
    assert Motion.objects.get().is_open


def test_a_vote_left_open_lapses_with_the_session(motion):
    vote(motion)
    adjourn(motion.item.sitting)
    with pytest.raises(Refused, match="no longer open"):
        close(motion)
    assert Motion.objects.get().state == "lapsed"


def test_a_claim_is_ruled_invalid_and_reopened_only_once_each_vote_closes(motion):
    item, claim = motion.item, motion.claim
    invalid = move(item, Kind.RULE_INVALID, claim, reasons="No invoices.", replaces_id=motion.pk)
    vote(invalid)
    assert not Outcome.objects.exists()
    close(invalid)
    claim.refresh_from_db()
    assert (claim.state, Decision.objects.get().reasons) == ("invalid", "No invoices.")

    carry(move(item, Kind.REOPEN, claim))
    claim.refresh_from_db()
    assert claim.state == "under_review"


def test_a_motion_that_could_not_take_effect_is_not_put(motion):
    with pytest.raises(Refused, match="no decision on it stands"):
        move(motion.item, Kind.REOPEN, motion.claim, replaces_id=motion.pk)


def test_a_deferred_item_can_go_to_another_session(motion):
    item, committee = motion.item, motion.item.sitting.committee
    with pytest.raises(Refused, match="on an agenda already"):
        make_sitting(committee, motion.claim)

    carry(move(item, Kind.DEFER, replaces_id=motion.pk))

    with pytest.raises(Refused, match="has been deferred"):
        move(item, claim=motion.claim)
    assert make_sitting(committee, motion.claim).items.get().claims.get() == motion.claim


def test_the_pages_change_and_withdraw_a_motion_and_turn_away_a_late_vote(motion, client_for):
    chair, member, *_ = members_of(motion.item.sitting.committee)
    chair, member, url = client_for(chair), client_for(member), motion.item.get_absolute_url()
    adjust(motion.claim, "fuel", "3500")
    assert "Vote for" not in member.get(url).text

    change = f"{url}put/determine/{motion.claim_id}/"
    assert "Someone must first look again" in chair.get(change).text
    assess(motion.claim)
    chair.post(change, {field.name: field.value() for field in chair.get(change).context["form"]})

    late = member.post(f"{url}motions/{motion.pk}/vote/", {"choice": "for"}, follow=True)
    assert "Your vote was not recorded. The motion has been changed." in late.text
    assert "award of £3,500.00" in late.text
    withdraw = f"{url}motions/{Motion.objects.last().pk}/withdraw/"
    assert member.post(withdraw).status_code == 403
    chair.post(withdraw)
    assert [each.state for each in Motion.objects.all()] == ["changed", "withdrawn"]


def test_one_partys_claims_are_one_item_and_are_determined_in_the_order_lodged(db):
    direction = make_fuel_security(make_unit(make_party()))
    midway = direction.event.starts_at + timedelta(days=2)
    interim = make_fuel_claim(direction, stage="interim", fuel="400", now=midway)
    final = make_fuel_claim(direction, fuel="1000")
    committee = refer(interim)
    refer(final, committee)
    assess(interim, fuel="300")
    assess(final)
    item = attend(make_sitting(committee, final, interim)).items.get()

    with pytest.raises(Refused, match="must be decided first"):
        move(item, claim=final)
    carry(move(item, claim=interim))
    carry(move(item, claim=final))

    assert [outcome.award for outcome in Outcome.objects.all()] == [300, 600]


def test_a_sub_committee_decides_nothing(motion):
    claim = motion.claim
    advisers = put_before(claim, make_committee(parent=motion.item.sitting.committee))
    item = attend(make_sitting(advisers, claim)).items.get()
    with pytest.raises(Refused, match="A sub-committee advises"):
        move(item, claim=claim)


def test_two_people_closing_one_vote_at_once_make_one_determination_and_notice(transactional_db):
    motion = put_to_four_members()
    vote(motion)
    closers, together = [a_secretary(), members_of(motion.item.sitting.committee)[0]], Barrier(2)
    Job.objects.all().delete()

    def close_as(person):
        together.wait()
        try:
            return voting.close_vote(motion_id=motion.pk, by=person, now=timezone.now()).state
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(close_as, closers)) == ["carried", "carried"]
    run_jobs()

    assert Decision.objects.count() == 1
    assert StoredFile.objects.filter(name__contains="notice").get() == Outcome.objects.get().notice
