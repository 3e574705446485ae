"""A claim on paper meets the same list of checks as one on the screen (CLAIM-14)."""

from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from claims.models import Claim
from claims.queries.checks import checks_on_lodged
from claims.queries.exceptional_costs import costs_of
from claims.rules import checks as rules
from claims.schedules.rules.lines import Line
from committee.outreach.actions.paper import lines_as_text
from p232site.core.errors import Refused
from tests.support import casework, claims
from tests.support.events import days_ago, make_fuel_security
from tests.support.outreach import confirm_paper, record_fuel_paper, record_paper
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.django_db


@pytest.fixture
def direction():
    """Its Security Period ended 30 days ago, and its anticipation deadline 10 days ago."""
    return make_fuel_security(make_unit(make_party()), began_at=days_ago(70), days=40)


@pytest.fixture
def instruction():
    return claims.priced_shutdown(make_unit(make_party())).instructions.get()


def test_anticipation_costs_are_judged_by_when_the_paper_was_received(direction):
    with pytest.raises(Refused, match="deadline for new anticipation costs has passed"):
        record_fuel_paper(direction, anticipation="500", received_at=days_ago(5))
    claim = confirm_paper(
        record_fuel_paper(direction, anticipation="500", received_at=days_ago(15))
    )
    assert casework.determine(claim).outcome.award == 1500
    assert not hasattr(claim, "completeness")


def test_a_check_added_to_the_list_applies_to_paper(instruction, monkeypatch):
    paper = record_paper(instruction.event, instruction.lead_party)
    monkeypatch.setattr(rules, "idle_fuel", lambda *_: [rules.Check("New", "No.", blocks=True)])
    with pytest.raises(Refused, match=r"^No\.$"):
        confirm_paper(paper)


def test_a_lower_figure_needs_a_reason_and_its_warning_is_not_acknowledged(direction):
    claims.make_fuel_claim(direction, stage="interim", now=days_ago(60))
    with pytest.raises(Refused, match="needs a reason"):
        record_fuel_paper(direction, fuel="600")
    claim = confirm_paper(record_fuel_paper(direction, fuel="600", correction_reason="A rebate."))
    [warning] = checks_on_lodged(claim)
    assert warning.sentence.endswith("The Lead Party’s reason: A rebate.")
    assert (claim.amount_claimed, claim.signed_copy.content["warnings"]) == (600, [])


def test_an_anticipation_claim_carries_the_security_periods_costs(direction):
    claims.make_fuel_claim(direction, stage="interim", now=days_ago(60))
    early = {"stage": "anticipation", "anticipation": "300", "received_at": days_ago(50)}
    with pytest.raises(Refused, match="must carry those costs unchanged"):
        record_fuel_paper(direction, fuel="2000", **early)
    paper = record_fuel_paper(direction, fuel="0", director_amount=Decimal(1300), **early)
    assert costs_of(confirm_paper(paper))["Fuel"] == (300, 1000)


def test_a_directors_statement_may_be_lacking_but_not_for_another_amount(direction):
    with pytest.raises(Refused, match=r"gives £900\.00, but the costs come to £1,000\.00"):
        record_fuel_paper(direction, director_amount=Decimal(900))
    claim = confirm_paper(record_fuel_paper(direction, director=""))
    assert claim.completeness.lacking == ["certification"]


def test_the_committee_sees_what_a_paper_claim_lacks(instruction, client_for):
    unit, first = instruction.bm_unit.code, instruction.qualifying_periods()[0]
    line = Line(unit, *first, fuel=Decimal(1000), volume_mwh=Decimal(10))

    def record(*lines):
        figures = {"lines": lines_as_text(lines), "total": Decimal(1000 * len(lines))}
        return record_paper(instruction.event, instruction.lead_party, statement="", **figures)

    with pytest.raises(Refused, match="no instruction covers"):
        record(line, Line(unit, *first.shifted(-1), fuel=Decimal(1000)))
    claim = confirm_paper(record(line))
    page = client_for(casework.a_member(claim)).get(reverse("console:claim", args=[claim])).text
    assert "Lacking: a statement of the claim; calculations of the costs" in page
    assert "has no figures for 3 instructed periods" in page


def test_a_black_start_claim_cannot_avoid_its_deadline_as_an_interim_one():
    party = make_party()
    event = claims.priced_shutdown(make_unit(party), began_at=days_ago(90))
    with pytest.raises(Refused, match="came after its deadline"):
        record_paper(event, party, stage="interim", received_at=timezone.now())


def test_an_amendment_can_come_on_paper(direction):
    draft = claims.make_fuel_draft(direction, now=days_ago(20))
    invoice = claims.attach(draft)
    first = claims.lodge(draft, now=days_ago(20))
    audit = claims.ask_party(first, kind="auditor")
    with pytest.raises(Refused, match="had already lodged"):
        record_fuel_paper(direction, amends=first, received_at=days_ago(21))

    second = confirm_paper(
        record_fuel_paper(direction, amends=first, fuel="1200", received_at=days_ago(19))
    )
    assert (Claim.objects.live().get(), second.amount_claimed) == (second, 1200)
    assert (second.requests.outstanding().get(), second.evidence.last().file) == (
        audit,
        invoice.file,
    )
