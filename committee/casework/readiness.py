"""What still stands between an assessment and a determination."""

from collections.abc import Iterator

from claims import series
from committee.casework.models import Assessment
from p232site.core.errors import Refused


def obstacles_to(assessment: Assessment) -> Iterator[str]:
    claim = assessment.claim
    if not assessment.reasons:
        yield "The reasons for the notice have not been written."
    elif claim.is_black_start and not assessment.settlement_run:
        yield "The reasons do not say which Settlement Run the figures rest on (G1.2.1)."
    if schedule := assessment.schedule or claim.schedule:
        yield from schedule.awaiting
    try:
        series.require_turn(claim)
    except Refused as refusal:
        yield from refusal.problems
