"""Released functions that nothing here calls any more. Each imports what it needs when called."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from claims.models import Claim
    from claims.schedules.models import Schedule
    from committee.casework.models import Assessment, Guidance
    from committee.casework.queries.comparisons import Neighbours
    from p232site.core.periods import SettlementPeriod


@dataclass(frozen=True)
class Flag:
    title: str
    details: Sequence[str]


def flags_on(claim: "Claim", allowed: "Schedule | None", neighbours: "Neighbours") -> list[Flag]:
    """Some of the warnings of `checks_on`, by topic."""
    from claims.queries.checks import checks_on_lodged
    from committee.casework.queries.comparisons import against_neighbours
    from committee.casework.rules import checks as rules

    checks = checks_on_lodged(claim)
    if schedule := allowed or claim.schedule:
        lacking = schedule.units.exclude(missing_count=0).values_list("code", "missing_count")
        checks += rules.lacking_periods(dict(lacking))
        workings = claim.assessment.workings if allowed and hasattr(claim, "assessment") else {}
        checks += rules.uninstructed_claimed((workings.get("uninstructed") or {}).get("units", {}))
    topics = groupby(checks + against_neighbours(claim, neighbours), lambda check: check.topic)
    return [Flag(topic, [check.sentence for check in found]) for topic, found in topics]


def obstacles_to(assessment: "Assessment", guidance: "Sequence[Guidance]") -> Iterator[str]:
    """The sentences of those of `checks_on` that block."""
    from committee.casework.queries.checks import checks_on

    checks = checks_on(assessment, guidance=guidance)
    yield from (check.sentence for check in checks if check.blocks)


@contextmanager
def uncollected() -> Iterator[None]:
    if was_running := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


@contextmanager
def starting_up() -> Iterator[None]:
    with uncollected():
        yield
        gc.freeze()


def starting_period(day: str, start: str, in_utc: bool, settlement_day: bool) -> "SettlementPeriod":
    from p232site.files.tables.clocks import LONDON_TIME, UTC_TIME
    from p232site.files.tables.periods import Timing

    clock = UTC_TIME if in_utc else LONDON_TIME
    return Timing(clock, settlement_days=settlement_day).period(day, start)
