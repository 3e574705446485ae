"""The figures in the Panel's report, rounded until they give no Party away (COMMITTEE-11)."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.conf import settings

from committee.disclosure.queries import Guard, Verdict
from committee.disclosure.rules import Audience, Leak, Sum
from committee.overview.queries.stages import Stage, terms_by_stage
from committee.totals.queries.sums import sums_to_release
from committee.totals.queries.tally import total_approved, total_claimed
from committee.totals.rules import rounding_steps, to_nearest
from p232site.core.london import format_moment

_COUNT_STEP = 5


@dataclass(frozen=True)
class ReportSums:
    by_stage: dict[Stage, Sum]
    verdict: Verdict


def report_sums(event_id: UUID, now: datetime) -> ReportSums:
    """Round each stage's sum to two figures, and then further for as long as the guard warns.

    The Code asks for the totals and not for the report, so the report also leaves room for today's
    totals to be released exactly.
    """
    guard, sums = Guard(event_id), {}
    for stage, terms in terms_by_stage(event_id).items():
        name = f"the sum “{stage.label}” in the Panel’s report of {format_moment(now)}"
        exact = Sum(name, Audience.PANEL, terms)
        if exact.amount and len({each.party for each in terms}) >= settings.P232_FEWEST_PARTIES:
            sums[stage] = replace(exact, step=Decimal(10) ** max(exact.amount.adjusted() - 1, 0))
    totals = sums_to_release(event_id, total_claimed(event_id), total_approved(event_id))
    while (verdict := guard.check(list(sums.values()))).leaks:
        sums = _rounder(sums, verdict.leaks)
    while (rounder := _rounder(sums, guard.check([*totals, *sums.values()]).leaks)) != sums:
        sums = rounder
    return ReportSums(sums, verdict)


def _rounder(sums: dict[Stage, Sum], leaks: Iterable[Leak]) -> dict[Stage, Sum]:
    """Round the largest of the report's sums in each leak, as it loses least. One is enough."""
    rounder = dict(sums)
    for leak in leaks:
        if used := [stage for stage, each in sums.items() if each in leak.sums]:
            stage = max(used, key=lambda each: abs(sums[each].amount))
            step = max(rounder[stage].step, rounding_steps(leak.at_risk)[-1])
            rounder[stage] = replace(sums[stage], step=step)
    return rounder


def count_in_words(count: int) -> str:
    """Round a count, and never say that it is nil.

    A member could subtract the claims that they see from an exact count. Any answer would tell them
    about the rest, even nil, so every count is rounded whatever is behind it.
    """
    fewest = max(int(settings.P232_FEWEST_PARTIES), (_COUNT_STEP + 1) // 2)
    if count < fewest:
        return f"Fewer than {fewest}"
    return f"About {to_nearest(Decimal(count), Decimal(_COUNT_STEP)):,.0f}"
