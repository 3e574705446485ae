"""Trying a finding gives the award that making it then gives."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from claims.schedules.documents.settlement_data import read_settlement_file
from claims.schedules.models import SettlementData
from committee.casework.actions.assessments import current_caseload
from committee.casework.actions.findings import draft_adjustment
from committee.casework.queries.effects import effect_of
from committee.casework.rules.adjustments import Verdict
from committee.decisions.actions.proposals import proposal_for
from committee.payments.actions.loading import load_settlement_data
from p232site.files.tables import csv_bytes
from pricing.reference.actions.loading import load_prices
from tests.support.casework import a_member, adjust, determine, refer
from tests.support.claims import make_fuel_claim, make_lodged
from tests.support.committee import a_secretary
from tests.support.events import (
    days_ago,
    instruct,
    make_fuel_security,
    make_partial_shutdown,
    resume,
)
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.django_db


def tried_and_made(claim, verdict, subject, total=None):
    caseload = current_caseload([claim])
    draft = draft_adjustment(claim, Verdict(verdict), subject, total and Decimal(total))
    effect = effect_of(caseload, caseload.claims[0], draft)
    adjust(claim, subject, total, verdict=verdict)
    assert effect.award_after == proposal_for(claim).award
    return effect.award_after


def test_outside_a_suspension_a_volume_is_valued_on_the_settled_loss_multiplier():
    event = make_partial_shutdown(days_ago(3), suspended_after=timedelta(hours=1))
    event = resume(event, event.starts_at + timedelta(hours=2))
    unit, period, now = make_unit(make_party()), event.first_period, timezone.now()
    instruct(event, unit, ends_at=period.end, basis="BC2.9.1.2(e)(i)")
    load_prices({period: (Decimal(60), Decimal(60))}, source="example", by=None, now=now)
    claim, kind = make_lodged(event, unit.lead_party), SettlementData.Kind.LOSS_MULTIPLIERS
    refer(claim)
    file = csv_bytes(["BM Unit", "Date", "Period", "TLM"], [(unit.code, *period, "0.98")])
    rows = read_settlement_file(file, event=event, kind=kind)
    source = {"kind": kind, "rows": rows, "settlement_run": "R1", "file_name": "tlm.csv"}
    load_settlement_data(event_id=event.pk, **source, by=a_secretary(), now=now)

    assert tried_and_made(claim, "adjust", "fuel", "900") == 900 - 588
    assert tried_and_made(claim, "adjust", "volume_mwh", "5") == 900 - 294
    assert tried_and_made(claim, "allow", "everything") == 1000 - 588


def test_a_later_fuel_security_claim_is_tried_net_of_earlier_awards(client_for):
    direction = make_fuel_security(make_unit(make_party()))
    during = direction.event.starts_at + timedelta(days=2)
    first = make_fuel_claim(direction, stage="interim", now=during, fuel="1000")
    cut = adjust(first, "fuel", "600")
    determine(first)
    final = make_fuel_claim(direction, fuel="1000")
    page = client_for(a_member(final)).get(reverse("console:claim_lift", args=[final, cut.pk]))
    assert "stands at £0.00. It would be £400.00." in page.text
    assert tried_and_made(final, "adjust", "fuel", "750") == 150
