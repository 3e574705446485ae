from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from claims.schedules.documents.settlement_data import read_settlement_file
from claims.schedules.models import SettlementData
from claims.schedules.queries.stored_lines import read_lines
from committee.decisions.actions.deciding import determine_claim
from committee.decisions.actions.proposals import proposal_for
from committee.decisions.models import Decision
from committee.payments.actions.loading import load_settlement_data
from p232site.core.errors import Refused
from p232site.files.tables import csv_bytes
from pricing.reference.actions.loading import load_prices
from tests.support.casework import adjust, assess, determine, refer, rule_invalid
from tests.support.claims import make_lodged
from tests.support.committee import a_secretary
from tests.support.events import (
    days_ago,
    instruct,
    make_approved_price,
    make_partial_shutdown,
    make_provisional_price,
    make_shutdown,
    resume,
)
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.django_db


def carry(claim, proposal):
    return determine_claim(
        claim_id=claim.pk,
        fingerprint=proposal.fingerprint,
        committee_name="Example Committee",
        by=a_secretary(),
        now=timezone.now(),
    )


def test_a_determination_keeps_its_own_lines_prices_and_settlement_run():
    claim = make_lodged()
    decision = determine(claim, fuel="3000", settlement_run="R1")
    assert (claim.state, decision.outcome.award, decision.settlement_run) == (
        "determined",
        600,
        "R1",
    )
    assert decision.schedule != claim.assessment.schedule
    assert [line.fuel for line in read_lines(decision.schedule)] == [750] * 4
    assert {period.sell_price for period in decision.schedule.periods.all()} == {60}


def test_any_change_of_figure_or_word_is_a_different_proposal():
    claim = make_lodged()
    voted_on = assess(claim)
    assert assess(claim).fingerprint == voted_on.fingerprint
    reworded = assess(claim, reasons="Other words.")
    adjust(claim, "fuel", "3999.99")
    assert len({each.fingerprint for each in (voted_on, reworded, proposal_for(claim))}) == 3
    with pytest.raises(Refused, match="has changed since the motion"):
        carry(claim, voted_on)
    assert not Decision.objects.exists()


def test_nothing_is_determined_without_reasons_or_twice():
    claim = make_lodged()
    refer(claim)
    with pytest.raises(Refused, match=r"reasons .* have not been written"):
        carry(claim, proposal_for(claim))
    with pytest.raises(Refused, match="Settlement Run"):
        carry(claim, assess(claim, settlement_run=""))
    proposal = assess(claim)
    carry(claim, proposal)
    with pytest.raises(Refused, match="cannot be determined"):
        carry(claim, proposal)


def test_nothing_is_determined_until_the_price_is_approved():
    event = make_shutdown()
    make_provisional_price(event, "60")
    claim = make_lodged(event)
    provisional = assess(claim)
    with pytest.raises(Refused, match="not yet approved"):
        carry(claim, provisional)
    make_approved_price(event, "50")
    with pytest.raises(Refused, match="has changed"):
        carry(claim, provisional)
    assert determine(claim).outcome.award == 2000


def test_a_ruling_of_invalidity_needs_reasons_and_awards_nothing():
    claim = make_lodged()
    with pytest.raises(Refused, match="Say what the claim lacks"):
        rule_invalid(claim, " ")
    assert rule_invalid(claim).outcome.award is None
    assert claim.state == "invalid"


def test_the_reasons_must_name_the_run_that_the_settlement_data_came_from(client_for):
    event = make_partial_shutdown(days_ago(3), suspended_after=timedelta(hours=1))
    event = resume(event, event.starts_at + timedelta(hours=2))
    unit, period, now = make_unit(make_party()), event.first_period, timezone.now()
    instruct(event, unit, ends_at=period.end, basis="BC2.9.1.2(e)(i)")
    load_prices({period: (Decimal(60), Decimal(60))}, source="example", by=None, now=now)
    claim = make_lodged(event, unit.lead_party)
    assess(claim)
    page = client_for(a_secretary()).get(f"/console/claims/{claim}/").text
    assert "See the event’s settlement data" in page

    file = csv_bytes(["BM Unit", "Date", "Period", "TLM"], [(unit.code, *period, "0.98")])
    kind = SettlementData.Kind.LOSS_MULTIPLIERS
    load_settlement_data(
        event_id=event.pk,
        kind=kind,
        rows=read_settlement_file(file, event=event, kind=kind),
        settlement_run="R1",
        file_name="tlm.csv",
        by=a_secretary(),
        now=now,
    )
    with pytest.raises(Refused, match=r"name the SF run, but .* is from R1"):
        carry(claim, proposal_for(claim))
    wording = {"settlement_run": "R1", "above_claim": "The settled loss multiplier is below 1."}
    assert determine(claim, **wording).outcome.award == 1000 - 588
