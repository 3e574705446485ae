"""The figures in the Panel's report, rounded until they give no Party away (COMMITTEE-11)."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.conf import settings

from committee.disclosure.queries import Guard, Verdict
from committee.disclosure.rules import Audience, Sum
from committee.overview.queries.stages import Stage, terms_by_stage
from committee.totals.rules import rounding_steps, to_nearest
from p232site.core.london import format_moment

_COUNT_STEP = 5


@dataclass(frozen=True)
class ReportSums:
    by_stage: dict[Stage, Sum]
    verdict: Verdict


def report_sums(event_id: UUID, now: datetime) -> ReportSums:
    """Round each stage's sum to two figures, and then further for as long as the guard warns."""
    guard, sums = Guard(event_id), {}
    for stage, terms in terms_by_stage(event_id).items():
        name = f"the sum “{stage.label}” in the Panel’s report of {format_moment(now)}"
        exact = Sum(name, Audience.PANEL, terms)
        if exact.amount and len({each.party for each in terms}) >= settings.P232_FEWEST_PARTIES:
            sums[stage] = replace(exact, step=Decimal(10) ** max(exact.amount.adjusted() - 1, 0))
    while (verdict := guard.check(list(sums.values()))).leaks:
        for stage, each in sums.items():
            if at_risk := [leak.at_risk for leak in verdict.leaks if each in leak.sums]:
                sums[stage] = replace(each, step=rounding_steps(max(at_risk))[-1])
    return ReportSums(sums, verdict)


def count_in_words(count: int) -> str:
    """Round a count, and never say that it is nil.

    A member could subtract the claims that they see from an exact count. Any answer would tell them
    about the rest, even nil, so every count is rounded whatever is behind it.
    """
    fewest = max(int(settings.P232_FEWEST_PARTIES), (_COUNT_STEP + 1) // 2)
    if count < fewest:
        return f"Fewer than {fewest}"
    return f"About {to_nearest(Decimal(count), Decimal(_COUNT_STEP)):,.0f}"
