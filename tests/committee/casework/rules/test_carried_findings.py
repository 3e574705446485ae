"""What is decided about a cost follows the cost, not the form (COMMITTEE-7)."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from committee.casework.actions.findings import lift_finding, remove_adjustment
from committee.casework.rules.carried_findings import starting_figure
from committee.decisions.actions.proposals import proposal_for
from p232site.core.errors import Refused
from tests.support.casework import (
    a_member,
    adjust,
    answer,
    assess,
    determine,
    guide,
    readings_of,
    refer,
    rule_invalid,
)
from tests.support.claims import make_fuel_claim, make_lodged, reopen, withdraw
from tests.support.events import instruct, make_fuel_security, strike_out
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.django_db


@pytest.fixture
def direction():
    return make_fuel_security(make_unit(make_party()))


def interim(direction, day=2, **costs):
    now = direction.event.starts_at + timedelta(days=day)
    return make_fuel_claim(direction, stage="interim", now=now, **costs)


def lift(claim, finding, reason="The contract has now been produced.", by=None):
    acting = {"by": by or a_member(claim), "now": timezone.now()}
    return lift_finding(claim_id=claim.pk, adjustment_id=finding.pk, reason=reason, **acting)


def test_damages_refused_on_an_interim_are_not_awarded_on_the_final(direction):
    first = interim(direction, fuel="600000", damages="400000")
    adjust(first, "damages", reason="They were not caused by the direction.")
    assert determine(first).outcome.award == 600_000

    final = make_fuel_claim(direction, fuel="600000", damages="400000")
    [step] = proposal_for(final).findings.steps
    assert (step.finding, step.cost_change) == (f"Found on {first}. Damages: refused", -400_000)
    assert step.reason == "They were not caused by the direction."
    assert determine(final).outcome.award == 0


def test_a_member_lifts_a_finding_with_a_reason_and_later_claims_are_free_of_it(direction):
    first = interim(direction, fuel="600000", damages="400000")
    finding = adjust(first, "damages")
    determine(first)
    second = interim(direction, day=3, fuel="600000", damages="400000")
    refer(second)
    with pytest.raises(Refused, match="Give the reason"):
        lift(second, finding, " ")
    with pytest.raises(PermissionDenied):
        lift(second, finding, by=second.signed_by)

    lifting = lift(second, finding)
    remove_adjustment(
        claim_id=second.pk, adjustment_id=lifting.pk, by=a_member(second), now=timezone.now()
    )
    assert proposal_for(second).award == 0
    lift(second, finding)
    decision = determine(second)
    assert decision.outcome.award == 400_000
    assert decision.findings["steps"][0]["finding"].startswith(f"Lifted: the finding on {first}")
    assert (
        determine(make_fuel_claim(direction, fuel="700000", damages="400000")).outcome.award
        == 100_000
    )


@pytest.mark.parametrize(
    ("last_stated", "last_allowed", "stated", "start"),
    [
        *[(1000, 600, stated, stated) for stated in (0, 599, 600)],
        *[(1000, 600, stated, 600) for stated in (601, 1000)],
        (1000, 600, 1500, 1100),
        *[(100, 400, stated, 400) for stated in (100, 399, 400)],
        *[(100, 400, stated, stated) for stated in (99, 401)],
    ],
)
def test_where_a_cost_to_date_starts(last_stated, last_allowed, stated, start):
    assert starting_figure(*map(Decimal, (last_stated, last_allowed, stated))) == start


def test_a_refused_cost_that_is_dropped_and_then_stated_again_is_asked_about(direction):
    first = interim(direction, fuel="600", damages="400")
    adjust(first, "damages")
    determine(first)
    second = interim(direction, day=3, fuel="700", correction_reason="We accept the finding.")
    assert readings_of(second) == {"fuel": {"stated": 100, "moved": 0}}
    answer(second, "stated")
    assert determine(second).outcome.award == 100

    final = make_fuel_claim(direction, fuel="700", damages="400")
    assert readings_of(final) == {"damages": {"stated": 400, "returned": 0}}
    answer(final, "returned")
    assert determine(final).outcome.award == 0


def test_a_finding_reaches_a_later_claim_that_was_assessed_first_and_counts_once(direction):
    first, final = interim(direction, damages="400"), make_fuel_claim(direction, damages="500")
    assert assess(final).findings.allowed == 1500
    adjust(final, "damages", "100")
    adjust(first, "damages")
    assert [step.cost_change for step in proposal_for(final).findings.steps] == [-400, 0]


def test_a_finding_that_may_put_back_a_refused_cost_is_remarked(direction):
    adjust(interim(direction, damages="400"), "damages")
    final = make_fuel_claim(direction, damages="400")
    adjust(final, "costs", verdict="allow")
    [warning] = proposal_for(final).warnings
    assert (warning.sentence, warning.at_stake) == (
        "Finding 2 may put back costs that were refused before.",
        400,
    )


def test_the_authoritys_exclusion_follows_a_claim_that_is_withdrawn_and_lodged_again():
    figures = {"fuel": "0", "standby": "17100", "volume_mwh": "0"}
    first = make_lodged(**figures)
    guide(first.event, claim_id=first.pk, heading="standby")
    withdraw(first)

    second, heeded = (
        make_lodged(first.event, first.party, **figures),
        {"regard_to_guidance": "Yes."},
    )
    assert second.amount_claimed == 68_400
    with pytest.raises(Refused, match="excludes the heading “Warm-up or hot standby”"):
        determine(second, **heeded)
    adjust(second, "standby")
    assert determine(second, **heeded).outcome.award == 0


@pytest.mark.parametrize(("fuel", "award"), [("1000", 3000), ("5000", 3000), ("500", 2000)])
def test_a_replacement_is_allowed_no_more_than_the_same_periods_were_found_to_cost(fuel, award):
    first = make_lodged(fuel="1000", volume_mwh="0")
    determine(first, fuel="3000")
    reopen(first)
    rule_invalid(first)
    second = make_lodged(first.event, first.party, fuel=fuel, volume_mwh="0")
    assert determine(second).outcome.award == award


def test_a_carried_total_keeps_to_the_periods_that_it_was_found_for():
    party = make_party()
    first = make_lodged(party=party, fuel="1000", volume_mwh="0")
    adjust(first, "fuel", "3000")
    withdraw(first)
    [extra] = instruct(first.event, make_unit(party))
    second = make_lodged(first.event, party, fuel="1000", volume_mwh="0")
    assert assess(second).award == 3000 + 4000
    strike_out(extra)
    assert proposal_for(second).award == 3000


def test_findings_on_volume_and_savings_follow_too():
    first = make_lodged()
    adjust(first, "volume_mwh", "44")
    adjust(first, "savings", "100")
    withdraw(first)
    assert assess(make_lodged(first.event, first.party)).award == 4000 - 100 - 44 * 60


def test_the_review_page_offers_to_lift_a_carried_finding(direction, client_for):
    finding = adjust(interim(direction, damages="400"), "damages")
    final = make_fuel_claim(direction, damages="400")
    member, address = client_for(a_member(final)), f"/console/claims/{final}/"
    assert f"{address}findings/{finding.pk}/lift/" in member.get(address).text
    page = member.post(f"{address}findings/{finding.pk}/lift/", {"reason": "Proved."}, follow=True)
    assert "was £1,000.00, and is now £1,400.00" in page.text
