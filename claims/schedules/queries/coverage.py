"""A claim covers every instructed period of every instructed unit, and no other (G3.3.3)."""

from collections.abc import Sequence

from django.template.defaultfilters import pluralize

from claims.schedules.models import UnitTotal
from p232site.core.periods import SettlementPeriod
from p232site.market.models import Event
from p232site.market.queries.instructions import instructed_periods

_UNITS_NAMED = 5


def periods_to_cover(event: Event, party_id: int) -> dict[str, list[SettlementPeriod]]:
    """Return the Party's instructed periods, keyed by BM Unit ID."""
    return {unit.code: periods for unit, periods in instructed_periods(event, party_id).items()}


def problems_with(units: Sequence[UnitTotal]) -> list[str]:
    if not units:
        return ["None of your BM Units has a black start instruction in this event."]
    problems = [problem for unit in units if (problem := _problem_with(unit))]
    if len(problems) <= _UNITS_NAMED + 1:
        return problems
    others = len(problems) - _UNITS_NAMED
    return [*problems[:_UNITS_NAMED], f"{others:,} more BM Units need attention too."]


def _problem_with(unit: UnitTotal) -> str | None:
    if missing := unit.missing_count:
        return (
            f"{unit} has no figures for {missing:,} instructed period{pluralize(missing)}. "
            "Enter 0 where there was no cost and no change in volume."
        )
    if surplus := unit.surplus_count:
        return (
            f"{unit} has figures for {surplus:,} period{pluralize(surplus)} "
            "that no instruction covers now. Remove them."
        )
    return None
