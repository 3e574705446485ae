"""Keep an assessment's stored figures up to date with the instructions and findings they use."""

from collections.abc import Iterator

from claims.models import UNDECIDED, Claim
from claims.schedules.actions.price_changes import refresh_schedule, up_to_date
from claims.schedules.actions.storage import replace_lines, store_schedule
from committee.casework.models import Adjustment, Assessment
from committee.casework.queries.allowed_figures import (
    Figures,
    as_claimed,
    basis_of,
    carried_to,
    earlier_findings,
    finding_in,
)
from committee.casework.queries.figures import instructed_places, lines_of
from committee.casework.rules.adjustments import WHOLE_CLAIM, Place
from p232site.core.changes import change
from p232site.core.errors import Refused


@change
def start_assessment(claim_id: str) -> None:
    """Create an undecided claim's assessment, or recalculate it if its inputs have changed."""
    if claim := Claim.objects.filter(pk=claim_id, state__in=UNDECIDED).first():
        assessment, _ = Assessment.objects.get_or_create(claim=claim)
        if assessment.basis != basis_of(claim):
            recalculate(assessment)


def recalculate(assessment: Assessment) -> None:
    """Calculate and store the allowed figures, and the change that each finding makes to them."""
    claim = assessment.claim
    claimed, like = as_claimed(claim)
    instructed = instructed_places(claim) if claim.schedule else {WHOLE_CLAIM}
    own = list(assessment.adjustments.select_related("bm_unit", "revised"))
    figures = Figures(claimed)
    carried = figures.carry(carried_to(claim, own))
    overtaken = list(_apply_adjustments(figures, own, claim, instructed))
    uninstructed = figures.keep_only(instructed)

    if claim.schedule is None:
        assessment.costs = {name: str(cost) for name, cost in figures.table[WHOLE_CLAIM].items()}
    elif assessment.schedule:
        replace_lines(assessment.schedule, lines_of(figures.table, like))
    else:
        lines = lines_of(figures.table, like)
        assessment.schedule = store_schedule(event=claim.event, party=claim.party, lines=lines)
    assessment.workings = {"carried": carried, "overtaken": overtaken, "uninstructed": uninstructed}
    assessment.basis = basis_of(claim)
    assessment.save()


def _apply_adjustments(
    figures: Figures, own: list[Adjustment], claim: Claim, instructed: set[Place]
) -> Iterator[str]:
    """Apply each adjustment. Yield the key of any whose total was set for different periods."""
    for position, adjustment in enumerate(own, start=1):
        finding = finding_in(adjustment, claim)
        if not (places := finding.places_in(figures.table)):
            raise Refused(
                f"{adjustment} would apply to nothing: the schedule has no instructed line for "
                "that BM Unit in those Settlement Periods."
            )
        moved = not instructed.issuperset(places) or instructed & finding.scope.left_out
        if finding.total is not None and moved:
            yield finding.key
        finding.apply(figures.table, figures.claimed)
        adjustment.position = position
        adjustment.cost_change, adjustment.volume_change = figures.step()
    Adjustment.objects.bulk_update(own, ["position", "cost_change", "volume_change"])


def assessment_of(claim: Claim) -> Assessment:
    """Return the claim's assessment, recalculating it first if it is stale.

    It is empty and unsaved if none has been started and no earlier finding applies to the claim.
    """
    refresh_schedule(claim)
    stored = Assessment.objects.select_related("schedule").filter(claim=claim)
    assessment = stored.first()
    if claim.state in UNDECIDED and (
        assessment.basis != basis_of(claim) if assessment else earlier_findings(claim).exists()
    ):
        start_assessment(str(claim.pk))
        assessment = stored.first()
    if assessment is None:
        return Assessment(claim=claim)
    assessment.claim = claim
    if assessment.schedule:
        assessment.schedule = up_to_date(assessment.schedule)
    return assessment
