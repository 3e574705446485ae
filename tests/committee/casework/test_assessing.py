from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.utils import timezone

from claims.schedules.store import read_lines
from committee.casework.actions.assessing import remove_adjustment
from committee.casework.findings import assessment_of, findings_of
from committee.casework.models import Adjustment
from p232site.core.errors import Refused
from tests.support.casework import a_member, adjust, determine, refer
from tests.support.claims import make_lodged, priced_shutdown
from tests.support.committee import a_secretary, members_of, recuse
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.django_db


@pytest.fixture
def claim():
    """Two units for four periods: each line has £1,000 of fuel, £100 of savings and 10 MWh."""
    party = make_party()
    units = [make_unit(party, code) for code in ("T_EXAM-A", "T_EXAM-B")]
    return make_lodged(priced_shutdown(*units), party, savings="100")


def findings(claim):
    return findings_of(assessment_of(claim))


def allowed(claim, figure):
    return [getattr(line, figure) for line in read_lines(assessment_of(claim).schedule)]


def test_findings_apply_in_order_by_heading_unit_and_run_of_periods(claim):
    first, second = claim.party.bm_units.all()
    start = claim.event.first_period
    adjust(claim, "fuel", bm_unit=first, first=start.shifted(1), last=start.shifted(2))
    adjust(claim, "fuel", "3000")
    adjust(claim, "volume_mwh", "20.001", bm_unit=second)
    adjust(claim, "fuel", verdict="allow", bm_unit=second, first=start.shifted(3))

    assert allowed(claim, "fuel") == [500, 0, 0, 500, 500, 500, 500, 1000]
    assert allowed(claim, "volume_mwh")[4:] == [5, 5, 5, Decimal("5.001")]
    result = findings(claim)
    assert [step.cost_change for step in result.steps] == [-2000, -3000, 0, 500]
    assert result.steps[2].finding == "Volume for T_EXAM-B: adjusted to 20.001 MWh"
    assert (result.claimed, result.allowed, result.award) == (2400, Decimal("-900.06"), 0)
    assert {line.fuel for line in read_lines(claim.schedule)} == {1000}


def test_the_award_may_be_more_than_was_claimed(claim):
    adjust(claim, "savings")
    assert findings(claim).award == 3200


def test_removing_a_finding_works_the_rest_out_again(claim):
    mistake = adjust(claim, "everything")
    adjust(claim, "fuel", "7000")
    remove_adjustment(
        claim_id=claim.pk, adjustment_id=mistake.pk, by=a_member(claim), now=timezone.now()
    )
    result = findings(claim)
    assert [(step.number, step.cost_change) for step in result.steps] == [(1, -1000)]
    assert result.award == 1400


def test_a_finding_that_makes_no_sense_is_refused_and_changes_nothing(claim):
    start = claim.event.first_period
    for cause, finding in [
        ("Give the reason", {"reason": " "}),
        ("no heading", {"subject": "insurance"}),
        ("Enter the total", {"verdict": "adjust"}),
        ("only with “Adjust”", {"verdict": "refuse", "total": "1"}),
        ("cannot share a total", {"subject": "everything", "total": "1"}),
        ("pounds and pence", {"total": "1.001"}),
        ("comes before", {"first": start.shifted(1), "last": start}),
        ("apply to nothing", {"first": start.shifted(9)}),
    ]:
        with pytest.raises(Refused, match=cause):
            adjust(claim, **finding)
    assert not Adjustment.objects.exists()


def test_only_an_unconflicted_member_adjusts_and_only_until_the_decision(claim):
    conflicted = members_of(refer(claim))[-1]
    recuse(conflicted, claim.party)
    with pytest.raises(Http404):
        adjust(claim, by=conflicted)
    with pytest.raises(PermissionDenied):
        adjust(claim, by=a_secretary())
    determine(claim)
    with pytest.raises(Refused, match="cannot be assessed"):
        adjust(claim)
