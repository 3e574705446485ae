"""What still stands between an assessment and a determination."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from claims import series
from claims.schedules.models import Schedule
from committee.casework.figures import exceptional_costs
from committee.casework.models import Assessment, Guidance
from p232site.core.errors import Refused


def obstacles_to(assessment: Assessment, guidance: Sequence[Guidance]) -> Iterator[str]:
    """`guidance` is all that bears on the claim."""
    claim = assessment.claim
    if not assessment.reasons:
        yield "The reasons for the notice have not been written."
    elif assessment.worded_at and assessment.worded_at < claim.state_changed_at:
        yield "The reasons are from before the claim was reopened. Say what has been found since."
    elif claim.is_black_start and not assessment.settlement_run:
        yield "The reasons do not say which Settlement Run the figures rest on (G1.2.1)."
    if schedule := assessment.schedule or claim.schedule:
        yield from schedule.awaiting
        yield from _other_runs(schedule, assessment.settlement_run)
    for each in guidance:
        yield from _unheeded(each, assessment)
    if not claim.is_black_start:
        try:
            series.require_turn(claim)
        except Refused as refusal:
            yield from refusal.problems


def _other_runs(schedule: Schedule, named: str) -> Iterator[str]:
    if named and (schedule.loss_multipliers_id or schedule.positions_id):
        for run in sorted(schedule.settlement_runs - {named}):
            yield f"The reasons name the {named} run, but the settlement data loaded is from {run}."


def _unheeded(guidance: Guidance, assessment: Assessment) -> Iterator[str]:
    worded_at = assessment.worded_at
    if not (assessment.regard_to_guidance and worded_at and worded_at >= guidance.recorded_at):
        yield (
            f"The reasons must say how the committee took account of the Authority’s {guidance} "
            "(G2.2.2, G5.7)."
        )
    if guidance.heading and _allows(assessment, guidance.heading):
        label = guidance.heading_label
        yield f"The Authority’s {guidance} excludes the heading “{label}”, so it must be refused."


def _allows(assessment: Assessment, heading: str) -> bool:
    if schedule := assessment.schedule or assessment.claim.schedule:
        return bool(getattr(schedule, heading))
    if assessment.costs:
        return bool(Decimal(assessment.costs[heading]))
    return bool(exceptional_costs(assessment.claim)[heading])
