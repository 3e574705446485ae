"""Where a figure could mean two sums, a member is asked which (COMMITTEE-7, CLAIM-6, CLAIM-12)."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from claims.actions.appeals import make_appeal
from claims.actions.drafts import start_amendment
from claims.actions.fuel_security import save_generator
from claims.actions.lifecycle import issue_outcome
from committee.casework.actions.findings import lift_finding, remove_adjustment
from committee.decisions.actions.proposals import proposal_for
from p232site.core.errors import Refused
from p232site.core.periods import PERIOD_LENGTH
from p232site.files.actions.storage import store_file
from p232site.market.actions.instructions import name_lead_party
from tests.support import claims, sittings
from tests.support.casework import (
    a_member,
    adjust,
    answer,
    assess,
    determine,
    readings_of,
    refer,
    rule_invalid,
)
from tests.support.committee import a_secretary, members_of, recuse
from tests.support.events import days_ago, instruct, make_fuel_security, name_leads, strike_out
from tests.support.people import make_party, make_unit

pytestmark = [pytest.mark.django_db, pytest.mark.slow]

SLIP = {"correction_reason": "The last figure was a slip."}


@pytest.fixture
def direction():
    return make_fuel_security(make_unit(make_party()))


def interim(direction, day=2, party=None, **costs):
    now = direction.event.starts_at + timedelta(days=day)
    return claims.make_fuel_claim(direction, party, stage="interim", now=now, **costs)


def start_amending(claim):
    start_amendment(claim_id=claim.pk, by=claim.signed_by, now=claim.lodged_at)


def amend(claim, **costs):
    start_amending(claim)
    period = {"stage": claim.stage, "costs_to": claim.costs_to, "now": claim.lodged_at}
    return claims.make_fuel_claim(claim.direction, claim.party, **period, **costs)


def as_member(claim):
    return {"claim_id": claim.pk, "by": a_member(claim), "now": timezone.now()}


def appeal(claim):
    now = timezone.now()
    notice = store_file(b"%PDF-1.7", name="notice.pdf", now=now)
    issue_outcome(outcome_id=claim.outcomes.standing().get().pk, notice=notice, now=now)
    asked = {"grounds": "New evidence.", "amount_sought": claim.amount_claimed}
    make_appeal(claim_id=claim.pk, by=claim.signed_by, now=now, **asked)


def test_a_slip_that_was_amended_away_is_asked_about_once_more_and_takes_nothing_off(direction):
    slip = interim(direction, fuel="10000000")
    adjust(slip, "fuel", "1000000")
    amended = amend(slip, fuel="1000000")
    assert readings_of(amended) == {}
    assert determine(amended).outcome.award == 1_000_000

    second = interim(direction, day=3, fuel="3000000")
    assert readings_of(second) == {"fuel": {"stated": 2_000_000, "returned": 0}}
    answer(second, "stated")
    assert determine(second).outcome.award == 2_000_000

    final = claims.make_fuel_claim(direction, fuel="3500000")
    assert (readings_of(final), determine(final).outcome.award) == ({}, 500_000)


def test_a_cost_moved_between_headings_stays_moved_while_they_are_unchanged(direction):
    first = interim(direction, fuel="600000", other="400000")
    adjust(first, "other")
    adjust(first, "maintenance", "400000")
    determine(first)
    second = interim(direction, day=3, fuel="1100000", other="400000")
    assert (readings_of(second), determine(second).outcome.award) == ({}, 500_000)

    final = claims.make_fuel_claim(direction, fuel="1100000", maintenance="400000", **SLIP)
    assert (readings_of(final), determine(final).outcome.award) == ({}, 0)


def test_when_one_heading_of_a_move_changes_both_are_asked_about(direction):
    first = interim(direction, other="400")
    adjust(first, "other")
    adjust(first, "maintenance", "400")
    determine(first)
    final = claims.make_fuel_claim(direction, **SLIP)
    assert readings_of(final) == {"maintenance": {"found": 0, "stated": 0}}
    answer(final, "stated")
    assert proposal_for(final).findings.allowed == 1000


def test_lifting_the_first_of_two_cuts_gives_back_what_it_took(direction):
    first = interim(direction, fuel="1000000")
    first_cut = adjust(first, "fuel", "700000")
    determine(first)
    second = interim(direction, day=3, fuel="1000000")
    determine(second, fuel="600000")

    final = claims.make_fuel_claim(direction, fuel="1000000")
    steps = proposal_for(final).findings.steps
    assert [step.cost_change for step in steps] == [-300_000, -100_000]
    lift_finding(adjustment_id=first_cut.pk, reason="Proved.", **as_member(final))
    assert proposal_for(final).findings.allowed == 600_000 + 300_000


def test_lifting_gives_back_no_more_than_is_stated(direction):
    first = interim(direction, fuel="1000")
    cut = adjust(first, "fuel", "600")
    determine(first)
    final = claims.make_fuel_claim(direction, fuel="700", **SLIP)
    lift_finding(adjustment_id=cut.pk, reason="Proved.", **as_member(final))
    assert (proposal_for(final).findings.allowed, readings_of(final)) == (700, {})


@pytest.mark.parametrize(("reading", "award"), [("total", 100), ("stated", 1500)])
def test_a_figure_given_as_an_answer_is_asked_about_when_its_question_goes(
    direction, reading, award
):
    first = interim(direction, fuel="1000")
    cut = adjust(first, "fuel")
    determine(first)
    final = claims.make_fuel_claim(direction, fuel="1500")
    answer(final, total="100")

    lift_finding(adjustment_id=cut.pk, reason="Proved.", **as_member(final))
    assert readings_of(final) == {"fuel": {"stated": 1500, "total": 100}}
    answer(final, reading)
    assert readings_of(final) == {}
    assert determine(final).outcome.award == award


def test_an_appeal_won_after_a_total_was_set_on_the_next_claim_is_a_question(direction):
    first = interim(direction, fuel="1000")
    cut = adjust(first, "fuel", "600")
    determine(first)
    appeal(first)
    second = claims.make_fuel_claim(direction, fuel="1500", now=timezone.now())
    adjust(second, "fuel", "1050")
    assert readings_of(second) == {}

    claims.reopen(first)
    remove_adjustment(adjustment_id=cut.pk, **as_member(first))
    assert determine(first).outcome.award == 1000
    assert readings_of(second) == {"fuel": {"total": 50, "change": 450, "stated": 500}}
    answer(second, "change")
    assert determine(second).outcome.award == 450


def test_an_appeal_won_after_the_next_claim_left_the_cost_out_is_a_question(direction):
    first = interim(direction, damages="400")
    refusal = adjust(first, "damages")
    determine(first)
    second = claims.make_fuel_claim(direction, now=timezone.now(), **SLIP)
    claims.reopen(first)
    remove_adjustment(adjustment_id=refusal.pk, **as_member(first))
    determine(first)
    answer(second, "restored")
    assert proposal_for(second).findings.allowed == 1400


def test_costs_that_the_next_claim_could_not_state_start_as_restored():
    direction = make_fuel_security(make_unit(make_party()), began_at=days_ago(70), days=40)
    first = interim(direction, anticipation="400", fuel="600")
    rule_invalid(first, now=first.lodged_at)
    final = claims.make_fuel_claim(direction, fuel="900", now=timezone.now())
    claims.reopen(first)
    assert determine(first).outcome.award == 1000

    assert readings_of(final) == {"fuel": {"restored": 300, "stated": 0}}
    answer(final, "restored")
    assert determine(final, above_claim="Restored on appeal.").outcome.award == 300


def standby_refused_and_instruction_moved():
    event = claims.priced_shutdown(periods=6)
    unit, start = make_unit(make_party()), event.starts_at
    [given] = instruct(event, unit, starts_at=start, ends_at=start + 4 * PERIOD_LENGTH)
    figures = {"fuel": "0", "standby": "17100", "volume_mwh": "0"}
    first = claims.make_lodged(event, unit.lead_party, **figures)
    adjust(first, "standby")
    strike_out(given)
    instruct(event, unit, starts_at=start + 2 * PERIOD_LENGTH, ends_at=event.ends_at)
    start_amending(first)
    return claims.make_lodged(event, unit.lead_party, **figures)


def test_standby_that_was_refused_is_asked_about_when_the_instruction_moves():
    amended = standby_refused_and_instruction_moved()
    assert readings_of(amended) == {"standby": {"found": 0, "stated": 68_400}}
    [warning] = assess(amended).warnings
    assert "The award is £0.00 if the earlier finding stands; £68,400.00 if it" in warning.sentence
    assert (warning.at_stake, determine(amended).outcome.award) == (68_400, 0)


def test_a_question_on_volumes_shows_what_each_reading_is_worth():
    first = claims.make_lodged()
    adjust(first, "volume_mwh", "44")
    claims.withdraw(first)
    second = claims.make_lodged(first.event, first.party, volume_mwh="5")
    awards = {"found": 4000 - 44 * 60, "same": 4000 - 24 * 60, "stated": 4000 - 20 * 60}
    assert readings_of(second) == {"volume_mwh": awards}
    answer(second, total="30")
    assert proposal_for(second).award == 4000 - 30 * 60


def test_amending_does_not_shed_a_question_but_keeps_an_answer(direction):
    determine(interim(direction, damages="400"), fuel="1000")
    adjusted = interim(direction, day=3, damages="400")
    adjust(adjusted, "damages")
    determine(adjusted)
    moved = interim(direction, day=4, other="400", **SLIP)
    asked = readings_of(moved)
    again = amend(moved, other="400", **SLIP)
    assert readings_of(again) == asked != {}
    answer(again, "moved")
    last = amend(again, other="400", **SLIP)
    assert (readings_of(last), proposal_for(last).findings.allowed) == ({}, 1000)


def test_an_answer_lapses_when_the_last_claims_figures_change(direction):
    first = interim(direction, fuel="1000")
    adjust(first, "fuel", "600")
    final = claims.make_fuel_claim(direction, fuel="1500")
    answer(final, "stated")
    assert (readings_of(final), proposal_for(final).findings.allowed) == ({}, 1500)
    adjust(first, "fuel", "500")
    assert readings_of(final) == {"fuel": {"found": 1000, "stated": 1500}}


def test_only_a_member_answers_and_only_with_one_of_the_readings_or_a_figure(direction):
    determine(interim(direction, fuel="1000"), fuel="600")
    final = claims.make_fuel_claim(direction, fuel="1500")
    refer(final)
    with pytest.raises(PermissionDenied):
        answer(final, "stated", by=a_secretary())
    with pytest.raises(Refused, match="Choose what the figures mean"):
        answer(final, "restored")
    with pytest.raises(Refused, match="goes only with"):
        answer(final, "stated", total="1200")
    with pytest.raises(Refused, match="pounds and pence"):
        answer(final, total="1200.001")
    answer(final, total="1200")
    assert determine(final).outcome.award == 600


def test_a_question_keeps_a_claim_out_of_blocks_and_off_the_motion_page(client_for):
    amended = standby_refused_and_instruction_moved()
    assess(amended)
    item, secretary = sittings.hear(amended), client_for(a_secretary())
    with pytest.raises(Refused, match="Question for a member"):
        sittings.move_block(item.sitting)
    address = f"{item.get_absolute_url()}put/determine/{amended.pk}/"
    assert "A member must first answer each question" in secretary.get(address).text
    secretary.post(address, {"fingerprint": proposal_for(amended).fingerprint})
    assert not item.motions.exists()

    member, review = client_for(a_member(amended)), f"/console/claims/{amended}/"
    [question] = proposal_for(amended).questions
    assert f"{review}questions/{question.key}/" in member.get(review).text
    assert f"{review}questions/" not in secretary.get(review).text
    sent = {"reading": "stated", "reason": "The log shows that it stood by."}
    page = member.post(f"{review}questions/{question.key}/", sent, follow=True).text
    assert "was £0.00, and is now £68,400.00" in page
    again = member.post(f"{review}questions/{question.key}/", sent, follow=True).text
    assert "That question has been answered" in again

    assess(amended)
    secretary.post(address, {"fingerprint": proposal_for(amended).fingerprint})
    assert item.motions.get().award == 68_400


def test_a_unit_in_another_partys_claim_is_a_question_for_a_member_who_may_see_both(
    direction, client_for
):
    sellers = interim(direction, fuel="1000000")
    determine(sellers)
    buyer, key = make_party(), direction.instructions.get().pk
    name_lead_party(instruction_id=key, party=buyer, reason="Sold.", **sittings.as_secretary())
    buyers = interim(direction, day=3, party=buyer, fuel="1500000")
    committee = refer(buyers, sellers.referrals.get().committee)
    assert readings_of(buyers) == {"costs": {"own": 1_500_000, "shared": 500_000}}

    conflicted, member = members_of(committee)[:2]
    recuse(conflicted, sellers.party)
    page = client_for(conflicted).get(f"/console/claims/{buyers}/").text
    assert "A member who can see why must answer" in page
    assert not any(secret in page for secret in (sellers.reference, "1,000,000", "£500,000"))
    with pytest.raises(Refused, match="may also see the other Party’s claim"):
        answer(buyers, "shared", by=conflicted)
    answer(buyers, "shared", by=member)
    assert determine(buyers).outcome.award == 500_000

    final = claims.make_fuel_claim(direction, buyer, fuel="1700000")
    assert readings_of(final) == {
        "fuel": {"found": 200_000, "stated": 1_200_000},
        "costs": {"own": 200_000},
    }


def test_a_unit_that_is_not_under_the_direction_is_a_question(direction):
    draft = claims.make_fuel_draft(direction)
    who = {"by": draft.created_by, "now": draft.created_at}
    save_generator(
        claim_id=draft.pk, bm_units=["T_ELSE-1"], director="Dee", amount=Decimal(1000), **who
    )
    [warning] = assess(claims.lodge(draft)).warnings
    assert "covers T_ELSE-1 on days for which this Party is not on record" in warning.sentence


def test_an_anticipation_claim_is_asked_about_costs_that_it_repeats_from_an_amended_final(
    direction,
):
    final = claims.make_fuel_claim(direction, fuel="10000")
    early = claims.make_fuel_claim(
        direction, stage="anticipation", anticipation="400", fuel="10000"
    )
    assert readings_of(early) == {}
    amended = claims.amend(final, fuel="1000", anticipation="400", **SLIP)
    assert readings_of(early) == {"costs": {"repeated": 10_400, "left": 400}}
    answer(early, "left")
    assert determine(early).outcome.award == 400
    assert readings_of(amended)["fuel"]["stated"] == 1000
    answer(amended, "stated")
    assert determine(amended).outcome.award == 1000


def test_a_refused_cost_that_moves_is_asked_about_under_each_heading_that_rose(direction):
    determine(interim(direction, fuel="1000"), fuel="600")
    second = interim(direction, day=3, fuel="600", maintenance="400", emissions="500", **SLIP)
    assert readings_of(second) == {
        "fuel": {"stated": 900, "same": 500},
        "maintenance": {"stated": 900, "moved": 500},
        "emissions": {"stated": 900, "moved": 500},
    }
    for subject, reading in {
        "maintenance": "moved",
        "emissions": "stated",
        "fuel": "stated",
    }.items():
        answer(second, reading, subject=subject)
    allowed = {row.label: row.allowed for row in proposal_for(second).findings.rows}
    assert (allowed["Maintenance"], allowed["Emissions"]) == (0, 500)
    amended = amend(second, fuel="600", emissions="500", **SLIP)
    assert (readings_of(amended), determine(amended).outcome.award) == ({}, 500)


def test_after_a_won_appeal_no_reading_is_more_than_was_stated(direction):
    first = interim(direction, maintenance="300")
    refusal = adjust(first, "maintenance")
    determine(first)
    second = claims.make_fuel_claim(direction, maintenance="300", now=timezone.now())
    adjust(second, "maintenance", "100")
    claims.reopen(first)
    remove_adjustment(adjustment_id=refusal.pk, **as_member(first))
    determine(first)
    [question] = proposal_for(second).questions
    assert [each.figure for each in question.readings] == [100, 300]
    assert "£0.00, with £200.00 to recover if" in proposal_for(second).unsettled[0]


def test_what_was_added_for_periods_that_have_gone_is_not_given_to_new_ones():
    event = claims.priced_shutdown(periods=6)
    unit, start = make_unit(make_party()), event.starts_at
    [given] = instruct(event, unit, starts_at=start, ends_at=start + 4 * PERIOD_LENGTH)
    first = claims.make_lodged(event, unit.lead_party, volume_mwh="0")
    adjust(first, "fuel", "5000", first=event.first_period, last=event.first_period.shifted(1))
    strike_out(given)
    instruct(event, unit, starts_at=start + 2 * PERIOD_LENGTH, ends_at=event.ends_at)
    start_amending(first)
    assert assess(claims.make_lodged(event, unit.lead_party, volume_mwh="0")).award == 4000


def test_a_sale_recorded_after_signing_puts_the_sellers_claims_in_question(direction):
    given, began = direction.instructions.get(), direction.event.first_day
    before, after = interim(direction, day=1), interim(direction, day=3, fuel="2000")
    determine(before)
    determine(after)
    waiting = interim(direction, day=4, fuel="3000")
    buyer = make_party()
    name_leads(direction, given.bm_unit, given.lead_party, (began + timedelta(days=3), buyer))

    assert proposal_for(before).warnings == ()
    assert "on days that are not now recorded" in proposal_for(after).warnings[0].sentence
    assert readings_of(waiting) == {"costs": {"own": 1000}}
    # The seller is never offered the buyer's costs to take off.
    interim(direction, day=5, party=buyer, fuel="500")
    assert readings_of(waiting) == {"costs": {"own": 1000}}
