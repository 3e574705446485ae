"""Keep an assessment's stored figures up to date with the instructions and findings they use."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.utils import timezone

from claims.models import UNDECIDED, Claim
from claims.schedules.actions.price_changes import refresh_schedule, revalue
from claims.schedules.actions.storage import replace_lines, store_schedule
from claims.schedules.models import Schedule
from claims.schedules.queries.imbalance_cashflow import Settlement
from claims.schedules.queries.stored_lines import read_lines
from claims.schedules.queries.volume_value import Valuation
from committee.casework.models import Adjustment, Assessment
from committee.casework.queries.allowed_figures import series_up_to
from committee.casework.queries.basis import basis_in, needs_recalculating
from committee.casework.queries.caseload import Caseload, is_unsaved
from committee.casework.queries.figures import instructed_places, lines_of
from committee.casework.queries.volume_runs import outdated_volumes
from committee.casework.rules.adjustments import WHOLE_CLAIM, Place, Table, cost_and_volume
from committee.casework.rules.assessing import Working, assess
from p232site.audit.actions import trail
from p232site.core.amounts import ZERO
from p232site.core.changes import change
from p232site.core.errors import Refused


def current_caseload(claims: Iterable[Claim]) -> Caseload:
    """Load claims, after storing afresh any of their figures that are out of date."""
    caseload = Caseload(claims)
    stale = [
        schedule.pk
        for claim in caseload.claims
        for schedule in (claim.schedule, caseload.assessment(claim).schedule)
        if schedule and schedule.stale
    ]
    for key in stale:
        revalue(key)
    caseload = Caseload(caseload.claims) if stale else caseload
    outdated = [claim for claim in caseload.claims if needs_recalculating(caseload, claim)]
    for claim in outdated:
        start_assessment(str(claim.pk))
    return Caseload(caseload.claims) if outdated else caseload


def assessment_of(claim: Claim) -> Assessment:
    """Return the claim's assessment, recalculating it first if it is stale.

    It is empty and unsaved if none has been started and nothing outside the claim bears on it.
    """
    refresh_schedule(claim)
    assessment = current_caseload([claim]).assessment(claim)
    assessment.claim = claim
    return assessment


@change
def start_assessment(claim_id: str) -> None:
    """Create an undecided claim's assessment, or recalculate it if its inputs have changed."""
    caseload = Caseload(Claim.objects.filter(pk=claim_id, state__in=UNDECIDED))
    for claim in caseload.claims:
        if is_unsaved(caseload.assessment(claim)) or needs_recalculating(caseload, claim):
            _store_figures(caseload, claim)


def recalculate(assessment: Assessment) -> None:
    """Calculate and store the allowed figures, and the change that each finding makes to them."""
    _store_figures(Caseload.of(assessment), assessment.claim)


def _store_figures(caseload: Caseload, claim: Claim) -> None:
    assessment, series = caseload.assessment(claim), series_up_to(caseload, claim)
    instructed = instructed_places(claim) if claim.schedule else {WHOLE_CLAIM}
    claimed_lines = read_lines(claim.schedule) if claim.schedule else []

    def value_volumes(table: Table) -> Decimal:
        settlement = Settlement.in_force(Schedule(event=claim.event, party=claim.party))
        lines = sorted(lines_of(table, claimed_lines))
        return sum(Valuation(claim.event, settlement).value(lines)[1], ZERO)

    working = assess(series, instructed, value_volumes)
    own, table = caseload.adjustments(claim), working.ledger.table
    allowed = {place: row for place, row in table.items() if place in instructed}
    metered = {each.key for form in series for each in form.findings if each.is_metered}
    assessment.workings = {
        "carried": [
            {"key": key, "cost": str(cost), "volume": str(volume)}
            for key, (cost, volume) in working.carried.items()
            if cost or volume
        ],
        "questions": [question.as_json() for question in working.questions],
        "lapsed": [str(each.pk) for each in own if str(each.pk) not in working.own],
        "acted_on": working.acted_on,
        "overtaken": _totals_for_other_periods(working, instructed),
        "uninstructed": _left_out(table, instructed),
        "volumes": outdated_volumes(claim, allowed, working, metered),
    }
    for position, each in enumerate(own, start=1):
        each.position = position
        each.cost_change, each.volume_change = working.own.get(str(each.pk), (ZERO, ZERO))
    Adjustment.objects.bulk_update(own, ["position", "cost_change", "volume_change"])

    if claim.schedule is None:
        assessment.costs = {name: str(cost) for name, cost in allowed[WHOLE_CLAIM].items()}
    elif assessment.schedule:
        replace_lines(assessment.schedule, lines_of(allowed, claimed_lines))
    else:
        lines = lines_of(allowed, claimed_lines)
        assessment.schedule = store_schedule(event=claim.event, party=claim.party, lines=lines)
    if working.own or assessment.workings["carried"] or assessment.workings["uninstructed"]:
        _withdraw_standard_reasons(assessment)
    assessment.basis = basis_in(caseload, claim)
    assessment.save()


def _totals_for_other_periods(working: Working, instructed: set[Place]) -> list[str]:
    """Return the keys of findings that set a total before the instructed periods changed."""
    keys = []
    for number, finding in enumerate(working.form.findings, start=1):
        if not (places := finding.places_in(working.ledger.table)):
            raise Refused(
                f"Finding {number} would apply to nothing: the schedule has no instructed line "
                "for that BM Unit in those Settlement Periods."
            )
        moved = not instructed.issuperset(places) or instructed & finding.scope.left_out
        if finding.total is not None and moved:
            keys.append(finding.key)
    return keys


def _left_out(table: Table, instructed: set[Place]) -> dict[str, Any] | None:
    """Total the lines that have no instruction, and so count for nothing (COMMITTEE-8)."""
    if not (surplus := {place: row for place, row in table.items() if place not in instructed}):
        return None
    cost, volume = cost_and_volume(surplus)
    units = Counter(place[0] for place in surplus)
    return {"units": dict(units), "cost": str(-cost), "volume": str(-volume)}


def _withdraw_standard_reasons(assessment: Assessment) -> None:
    """Take back reasons which say that a claim is allowed as claimed (COMMITTEE-12)."""
    if assessment.is_standard and assessment.reasons:
        claim, reasons, now = assessment.claim, assessment.reasons, timezone.now()
        trail.record("claim.reasons_withdrawn", subject=claim, by=None, at=now, reasons=reasons)
        assessment.reasons = ""
        assessment.wording_revision += 1
