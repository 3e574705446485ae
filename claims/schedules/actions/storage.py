"""Writing a schedule's lines, which values them and brings every total up to date."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby
from operator import attrgetter
from typing import Any

from claims.schedules.models import PeriodTotal, Schedule, UnitLines, UnitTotal
from claims.schedules.queries.coverage import periods_to_cover, problems_with
from claims.schedules.queries.imbalance_cashflow import Settlement
from claims.schedules.queries.stored_lines import digest_of_units, read_valued_lines
from claims.schedules.queries.volume_value import Valuation
from claims.schedules.rules import packing
from claims.schedules.rules.lines import FIGURES, Line
from p232site.core.amounts import ZERO
from p232site.core.changes import change
from p232site.core.digests import digest_of
from p232site.core.errors import Refused
from p232site.market.models import BMUnit, Event, Party

_TOTALS = (*FIGURES, "volume_value", "line_count")

_ZERO_TOTALS = (*[ZERO] * len(FIGURES), ZERO, 0)

# The rows to add up for each Settlement Period, each in the order of `_TOTALS`.
_Contributions = defaultdict[tuple[date, int], list[tuple[Any, ...]]]


@change
def start_schedule(*, event: Event, party: Party) -> Schedule:
    """Create an empty schedule for a Lead Party to fill in."""
    return replace_lines(Schedule.objects.create(event=event, party=party), [])


@change
def store_schedule(
    *, event: Event, party: Party, lines: Iterable[Line], determined_at: datetime | None = None
) -> Schedule:
    """Create a committee's schedule. It is revalued as prices change, until it is determined."""
    schedule = Schedule.objects.create(event=event, party=party, for_committee=True)
    replace_lines(schedule, lines)
    schedule.determined_at = determined_at
    schedule.save()
    return schedule


@change
def replace_lines(
    schedule: Schedule, lines: Iterable[Line], *, only_unit: str | None = None
) -> Schedule:
    """Put `lines` in place of all the schedule's lines, or of one BM Unit's."""
    if schedule.determined_at:
        raise Refused("This schedule is part of a determination, so it cannot be changed.")
    by_unit = {code: list(found) for code, found in groupby(sorted(lines), attrgetter("bm_unit"))}
    instructed = periods_to_cover(schedule.event, schedule.party_id)
    codes = {*instructed, *by_unit}
    periods = _periods_without(schedule, only_unit) if only_unit else defaultdict(list)
    scope = {"code": only_unit} if only_unit else {}
    schedule.unit_lines.filter(**scope).delete()
    schedule.units.filter(**scope).delete()

    settlement = Settlement.in_force(schedule) if schedule.for_committee else None
    valuation = Valuation(schedule.event, settlement)
    texts, totals = [], []
    for unit in sorted(BMUnit.objects.filter(code__in=codes, **scope), key=attrgetter("code")):
        own = by_unit.get(unit.code, [])
        tlms, values = valuation.value(own)
        text = UnitLines(schedule=schedule, code=unit.code, figures=packing.pack_lines(own))
        text.values = packing.pack_values(tlms, values)
        rows = [(*line.figures, value, 1) for line, value in zip(own, values, strict=True)]
        for line, row in zip(own, rows, strict=True):
            periods[line.day_and_period].append(row)
        texts.append(text)
        totals.append(_total_unit(text, unit, own, instructed.get(unit.code, ()), _sums(rows)))
    UnitLines.objects.bulk_create(texts)
    UnitTotal.objects.bulk_create(totals)
    _total_periods(schedule, periods, valuation)
    _total_schedule(schedule, list(schedule.units.all()) if only_unit else totals)
    if settlement:
        settlement.keep_with(schedule)
    schedule.awaiting = valuation.awaiting()
    schedule.estimated = valuation.is_estimate()
    schedule.stale = schedule.stale and bool(only_unit)
    schedule.save()
    return schedule


def _periods_without(schedule: Schedule, bm_unit: str) -> _Contributions:
    """Return the period totals less one unit's share, so that no other unit need be read."""
    periods: _Contributions = defaultdict(list)
    for day, period, *totals in schedule.periods.values_list("day", "period", *_TOTALS):
        periods[day, period].append(tuple(totals))
    for line, _, value in read_valued_lines(schedule, only_unit=bm_unit):
        taken_off = (-figure for figure in (*line.figures, value))
        periods[line.day_and_period].append((*taken_off, -1))
    return periods


def _sums(rows: Sequence[tuple[Any, ...]]) -> dict[str, Any]:
    return dict(zip(_TOTALS, map(sum, zip(_ZERO_TOTALS, *rows, strict=True)), strict=True))


def _total_unit(
    text: UnitLines,
    unit: BMUnit,
    lines: Sequence[Line],
    instructed: Collection[tuple[date, int]],
    sums: dict[str, Decimal],
) -> UnitTotal:
    present = {line.day_and_period for line in lines}
    if len(present) < len(lines):
        raise Refused(f"{unit} has two lines for the same Settlement Period.")
    covered = len(present.intersection(instructed))
    return UnitTotal(
        schedule=text.schedule,
        bm_unit=unit,
        code=unit.code,
        missing_count=len(instructed) - covered,
        surplus_count=len(lines) - covered,
        largest_volume_mwh=max((abs(line.volume_mwh) for line in lines), default=ZERO),
        digest=digest_of(text.figures),
        **sums,
    )


def _total_periods(schedule: Schedule, periods: _Contributions, valuation: Valuation) -> None:
    sums = {period: _sums(rows) for period, rows in periods.items()}
    schedule.periods.all().delete()
    PeriodTotal.objects.bulk_create(
        PeriodTotal(
            schedule=schedule,
            day=day,
            period=number,
            **valuation.terms(day, number)._asdict(),
            **totals,
        )
        for (day, number), totals in sums.items()
        if totals["line_count"]
    )


def _total_schedule(schedule: Schedule, units: list[UnitTotal]) -> None:
    units.sort(key=attrgetter("code"))
    for name, total in _sums(list(map(attrgetter(*_TOTALS), units))).items():
        setattr(schedule, name, total)
    schedule.unit_count = len(units)
    schedule.digest = digest_of_units({u.code: u.digest for u in units if u.line_count})
    schedule.problems = problems_with(units)
