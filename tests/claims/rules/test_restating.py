"""A Fuel Security series cannot run backwards (CLAIM-11)."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from claims.actions.appeals import make_appeal, refuse_appeal
from committee.decisions.actions.proposals import proposal_for
from committee.totals.queries.tally import total_approved, total_claimed
from p232site.core.errors import Refused
from tests.support.api import api_client, make_token
from tests.support.casework import assess
from tests.support.claims import (
    decide,
    lodge,
    make_fuel_claim,
    make_fuel_draft,
    reopen,
    secretary,
    withdraw,
)
from tests.support.events import make_fuel_security
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.django_db


@pytest.fixture
def interim():
    direction = make_fuel_security(make_unit(make_party()))
    now = direction.event.starts_at + timedelta(days=2)
    return make_fuel_claim(direction, stage="interim", fuel="1000000", now=now)


def test_a_final_that_states_only_the_balance_cannot_be_signed(interim, client_for):
    final = make_fuel_draft(interim.direction, fuel="600000")
    with pytest.raises(Refused, match=r"is £600,000.00, against £1,000,000.00.*whole cost to date"):
        lodge(final)
    own = client_for(interim.signed_by)
    assert "Sign and lodge</button>" not in own.get(f"/claims/{final}/check/").text
    assert "£1,000,000.00</td>" in own.get(f"/claims/{final}/costs/").text

    decide(interim, "1000000")
    assert decide(make_fuel_claim(interim.direction, fuel="1600000"), "1600000").award == 600_000


def test_a_correction_is_signed_with_its_reason_beside_the_earlier_figure(interim, client_for):
    final = make_fuel_claim(interim.direction, fuel="900000", correction_reason="A credit note.")
    assert final.signed_copy.content["fuel_security"]["earlier"] == {
        "reference": interim.reference,
        "total": "1000000.00",
        "new": "-100000.00",
        "headings": [["Fuel", "1000000.00", "-100000.00", "900000.00"]],
        "corrections": [["Fuel in the Security Period", "1000000.00", "900000.00"]],
        "reason": "A credit note.",
    }
    assert "A credit note." in client_for(final.signed_by).get(f"/claims/{final}/as-lodged/").text
    [warning] = proposal_for(final).warnings
    assert (warning.at_stake, "A credit note." in warning.sentence) == (100_000, True)


def test_the_reason_can_be_given_on_the_page_or_through_the_api(interim, client_for):
    draft = make_fuel_draft(interim.direction, fuel="900000")
    typed = {"fuel_security_period": "900000", "revision": 1, "correction_reason": "By hand."}
    client_for(interim.signed_by).post(f"/claims/{draft}/costs/", typed)
    draft.refresh_from_db()
    assert draft.correction_reason == "By hand."

    api, address = api_client(make_token(draft.party)), f"/api/v1/claims/{draft}/costs"
    body = {"costs": {"fuel": {"security_period": "900000"}}}
    assert "needs a reason" in api.put(address, body, "application/json").json()["obstacles"][0]
    body["correction_reason"] = "By program."
    assert api.put(address, body, "application/json").json()["obstacles"] == []


def test_an_anticipation_claim_after_the_final_carries_the_security_periods_costs():
    final = make_fuel_claim(fuel="1000000")
    decide(final, "1000000")
    late = make_fuel_claim(final.direction, stage="anticipation", anticipation="200000", fuel="0")

    assert decide(late, late.amount_claimed).award == 200_000
    totals = total_claimed(final.event_id), total_approved(final.event_id)
    assert [total.amount for total in totals] == [1_200_000, 1_200_000]


def test_the_committee_is_told_when_the_claim_whose_costs_were_carried_has_gone():
    final = make_fuel_claim(fuel="1000")
    late = make_fuel_claim(final.direction, stage="anticipation", anticipation="200", fuel="0")
    withdraw(final)
    question, warning = proposal_for(late).warnings
    assert (question.at_stake, "amended or has gone" in question.sentence) == (1000, True)
    assert (warning.at_stake, "no other claim does" in warning.sentence) == (1000, True)


@pytest.mark.parametrize("granted", [True, False])
def test_a_waiting_appeal_is_heard_before_the_next_claim_is_determined(interim, granted):
    decide(interim, "700000")
    asked = {"grounds": "An invoice.", "amount_sought": Decimal(1_000_000), "now": timezone.now()}
    appeal = make_appeal(claim_id=interim.pk, by=interim.signed_by, **asked)
    final = make_fuel_claim(interim.direction, fuel="1500000")
    assert f"The appeal on {interim} must be heard first" in assess(final).obstacles[0]
    with pytest.raises(Refused, match="must be heard first"):
        decide(final, "1500000")

    if granted:
        reopen(interim)
        decide(interim, "1000000")
    else:
        refuse_appeal(appeal_id=appeal.pk, reasons="Not new.", by=secretary(), now=timezone.now())
    assert decide(final, "1500000").award == (500_000 if granted else 800_000)
