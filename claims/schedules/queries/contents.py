"""What many schedules hold, read with one query for each kind of row."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from claims.schedules.models import PeriodTotal, Schedule, UnitLines, UnitTotal
from claims.schedules.queries.volume_value import Terms
from claims.schedules.rules.lines import ValuedLine
from p232site.core.amounts import ZERO
from p232site.market.rules.fuel_types import fuel_name


class UnitSummary(NamedTuple):
    code: str
    line_count: int
    missing_count: int
    capacity_mw: Decimal  # zero if none is registered
    import_mw: Decimal
    fuel_type: str


class Contents:
    """The units, prices and lines of some schedules. Each kind is read when first asked for."""

    def __init__(self, schedules: Iterable[Schedule], only_unit: str | None = None) -> None:
        self._keys = [schedule.pk for schedule in schedules]
        self._only_unit = {"code": only_unit} if only_unit else {}

    def units(self, schedule: Schedule) -> list[UnitSummary]:
        return sorted(self._units[schedule.pk])

    def terms(self, schedule: Schedule) -> dict[tuple[date, int], Terms]:
        """Return the prices at which each of the schedule's periods was valued."""
        return self._terms[schedule.pk]

    def valued_lines(self, schedule: Schedule) -> Iterator[ValuedLine]:
        for text in sorted(self._texts[schedule.pk], key=attrgetter("code")):
            yield from text.valued_lines()

    @cached_property
    def _units(self) -> dict[int, list[UnitSummary]]:
        rows = UnitTotal.objects.filter(schedule__in=self._keys, **self._only_unit).values_list(
            *("schedule", "code", "line_count", "missing_count"),
            *("bm_unit__generation_capacity_mw", "bm_unit__demand_capacity_mw"),
            *("bm_unit__registered_fuel_type", "bm_unit__entered_fuel_type"),
        )
        units = defaultdict(list)
        for key, code, lines, missing, generation, demand, *fuel_types in rows:
            import_mw = abs(demand or ZERO)
            capacity, fuel_type = max(generation or ZERO, import_mw), fuel_name(*fuel_types)
            units[key].append(UnitSummary(code, lines, missing, capacity, import_mw, fuel_type))
        return units

    @cached_property
    def _terms(self) -> dict[int, dict[tuple[date, int], Terms]]:
        rows = PeriodTotal.objects.filter(schedule__in=self._keys)
        terms: dict[int, dict[tuple[date, int], Terms]] = defaultdict(dict)
        for key, day, period, *prices in rows.values_list(
            "schedule", "day", "period", *Terms._fields
        ):
            terms[key][day, period] = Terms(*prices)
        return terms

    @cached_property
    def _texts(self) -> dict[int, list[UnitLines]]:
        texts = defaultdict(list)
        for text in UnitLines.objects.filter(schedule__in=self._keys, **self._only_unit):
            texts[text.schedule_id].append(text)
        return texts
