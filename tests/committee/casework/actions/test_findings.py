from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.utils import timezone

from claims.schedules.documents.exports import schedule_csv
from claims.schedules.documents.uploads import read_schedule
from claims.schedules.queries.stored_lines import read_lines
from claims.schedules.rules.lines import Line
from committee.casework.actions.assessments import assessment_of
from committee.casework.actions.findings import remove_adjustment, revise_schedule
from committee.casework.models import Adjustment
from committee.casework.queries.findings import findings_of
from p232site.core.errors import Refused
from tests.support.casework import a_member, adjust, assess, determine, refer
from tests.support.claims import make_fuel_claim, make_lodged, priced_shutdown
from tests.support.committee import a_secretary, members_of, recuse
from tests.support.database import built_once
from tests.support.events import instruct
from tests.support.people import make_party, make_unit
from tests.support.uploads import check_file, confirmation, load_file

pytestmark = pytest.mark.django_db


@pytest.fixture
@built_once
def claim():
    """Two units for four periods: each line has £1,000 of fuel, £100 of savings and 10 MWh."""
    party = make_party()
    units = [make_unit(party, code) for code in ("T_EXAM-A", "T_EXAM-B")]
    return make_lodged(priced_shutdown(*units), party, savings="100")


def findings(claim):
    return findings_of(assessment_of(claim))


def allowed(claim, figure):
    return [getattr(line, figure) for line in read_lines(assessment_of(claim).schedule)]


def test_a_finding_sent_twice_is_recorded_once(claim):
    assert adjust(claim, "fuel", "3000") == adjust(claim, "fuel", "3000.00")
    adjust(claim, "fuel", "2000")
    assert len(findings(claim).steps) == 2


def test_the_form_refuses_one_units_fuel_and_leaves_the_others(claim, client_for):
    form = {"subject": "fuel", "bm_unit": "T_EXAM-A", "verdict": "refuse", "reason": "No invoice."}
    client_for(a_member(claim)).post(f"/console/claims/{claim}/findings/new/", form)
    assert allowed(claim, "fuel") == [0] * 4 + [1000] * 4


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
        ("positive amount", {"subject": "savings", "total": "-1"}),
        ("Check the volume", {"subject": "volume_mwh", "total": "1e12"}),
        ("comes before", {"first": start.shifted(1), "last": start}),
        ("apply to nothing", {"first": start.shifted(9)}),
    ]:
        with pytest.raises(Refused, match=cause):
            adjust(claim, **finding)
    assert not Adjustment.objects.exists()


def test_only_the_secretariat_or_an_unconflicted_member_adjusts_and_only_until_the_decision(claim):
    conflicted = members_of(refer(claim))[-1]
    recuse(conflicted, claim.party)
    with pytest.raises(Http404):
        adjust(claim, by=conflicted)
    with pytest.raises(PermissionDenied):
        adjust(claim, by=claim.signed_by)
    assert adjust(claim, by=a_secretary()).made_by == a_secretary()
    determine(claim)
    with pytest.raises(Refused, match="cannot be assessed"):
        adjust(claim)


def test_a_revised_schedule_replaces_only_the_lines_that_it_changes(claim, client_for):
    member = client_for(a_member(claim))
    rows = member.get(f"/console/claims/{claim}/schedule/allowed.csv").getvalue().splitlines()

    def upload(*lines):
        url, file = f"/console/claims/{claim}/findings/upload/", b"\n".join([rows[0], *lines])
        return load_file(
            member, url, file, field="schedule", reason="From the meter readings."
        ).text

    assert "the same as what is allowed now" in upload(*rows[1:])
    refusal = upload(rows[1].replace(b"T_EXAM-A", b"T_OTHER"), rows[2].replace(b"1000.00", b"lots"))
    assert all(each in refusal for each in ("T_OTHER", "lots", "From the meter readings."))
    assert not Adjustment.objects.exists()

    page = upload(rows[1], rows[2].replace(b"1000.00", b"400"))
    assert "1 line of the schedule revised" in page
    assert allowed(claim, "fuel") == [1000, 400, *[1000] * 6]
    workbook = member.get(f"/console/claims/{claim}/schedule/allowed.xlsx").getvalue()
    lines = read_schedule(workbook, name="a.xlsx", event=claim.event, party=claim.party).lines
    assert lines == read_lines(assessment_of(claim).schedule)
    adjust(claim, "everything", verdict="allow")
    assert findings(claim).award == claim.amount_claimed


def test_a_revision_is_shown_again_if_the_allowed_lines_have_changed(claim, client_for):
    member, url = client_for(a_member(claim)), f"/console/claims/{claim}/findings/upload/"
    day, first = claim.event.first_period

    def check(*costs):
        rows = (f"\nT_EXAM-A,{day},{first + at},{cost}" for at, cost in enumerate(costs))
        file = f"BM Unit,Date,Period,Fuel{''.join(rows)}".encode()
        return confirmation(check_file(member, url, file, field="schedule", reason="Metered."))

    mine = check(1, 2)
    member.post(url, check(500, 1500))
    assert "The records have changed" in member.post(url, mine, follow=True).text
    assert allowed(claim, "fuel")[:2] == [500, 1500]


def test_a_party_that_uploads_after_lodging_is_told_so_before_any_check(claim, client_for):
    url = f"/claims/{claim}/schedule/upload/"
    page = check_file(client_for(claim.created_by), url, schedule_csv(claim.schedule))
    assert "has been lodged, so it can no longer be changed" in page.text


def test_the_committee_can_allow_for_a_unit_whose_instruction_was_recorded_late(claim, client_for):
    member = a_member(claim)
    instruct(claim.event, make_unit(claim.party, "T_EXAM-C"))
    line = Line("T_EXAM-C", *claim.event.first_period, fuel=Decimal(50))
    revise_schedule(claim_id=claim.pk, lines=[line], reason="Late.", by=member, now=timezone.now())
    assert findings(claim).award == 2450
    for page in ("", "units/T_EXAM-C/"):
        assert "£50.00" in client_for(member).get(f"/console/claims/{claim}/schedule/{page}").text
    revision = Adjustment.objects.get()
    client_for(member).post(f"/console/claims/{claim}/findings/{revision.pk}/remove/")
    assert findings(claim).award == 2400


def test_reasons_saved_by_a_colleague_meanwhile_are_shown_and_not_overwritten(claim, client_for):
    member, url = client_for(a_member(claim)), f"/console/claims/{claim}/reasons/"
    assess(claim, reasons="The secretariat’s draft.")
    mine = {"reasons": "My own words.", "settlement_run": "SF"}
    page = member.post(url, mine | {"revision": 0})
    assert all(each in page.text for each in ("The secretariat’s draft.", "My own words."))
    assert findings(claim).reasons == "The secretariat’s draft."
    member.post(url, mine | {"revision": page.context["form"]["revision"].value()})
    assert findings(claim).reasons == "My own words."


def test_a_fuel_security_claim_is_assessed_by_heading():
    claim = make_fuel_claim(fuel="1000", anticipation="200", insurance="300", damages="100")
    adjust(claim, "damages")
    adjust(claim, "costs", "750")
    result = findings(claim)
    assert [(row.label, row.claimed, row.allowed) for row in result.rows] == [
        ("Fuel", 1200, 600),
        ("Insurance", 300, 150),
        ("Damages", 100, 0),
        ("Exceptional Costs to date", 1600, 750),
    ]
    with pytest.raises(Refused, match="by heading"):
        adjust(claim, bm_unit=claim.party.bm_units.get())
