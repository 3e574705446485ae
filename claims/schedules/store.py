"""Writing and reading a schedule's lines. Writing values them and brings every total up to date."""

import hashlib
import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, datetime
from functools import lru_cache
from itertools import groupby
from typing import Any

from django.db import connection
from django.db.models import Sum

from claims.schedules.checks import periods_to_cover, problems_with
from claims.schedules.lines import FIGURES, ZERO, Line
from claims.schedules.models import PeriodTotal, Schedule, ScheduleLine, UnitTotal
from claims.schedules.valuation import Valuation, ValuedLine
from p232site.core.bulk import insert_rows
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.fields import FactorField, MoneyField, VolumeField
from p232site.market.models import BMUnit, Event, Party

TOTALS = (*FIGURES, "volume_value")
_COLUMNS = ("schedule_id", "bm_unit_id", "day", "period", *FIGURES, "tlm")
_VALUED_COLUMNS = (*_COLUMNS, "applied_tlm", "volume_value")


@change
def start_schedule(*, event: Event, party: Party) -> Schedule:
    """An empty schedule for a Lead Party to fill in."""
    return replace_lines(Schedule.objects.create(event=event, party=party), [])


@change
def store_schedule(
    *, event: Event, party: Party, lines: Iterable[Line], determined_at: datetime | None = None
) -> Schedule:
    """A committee's schedule. It follows the prices until it is part of a determination."""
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
    valuation = Valuation(schedule.event)
    by_unit = {
        code: list(valued)
        for code, valued in groupby(valuation.value(sorted(lines)), lambda each: each[0].bm_unit)
    }
    instructed = periods_to_cover(schedule.event, schedule.party_id)
    codes = {only_unit} if only_unit else {*instructed, *by_unit}
    scope = {"bm_unit__in": BMUnit.objects.filter(code=only_unit)} if only_unit else {}
    schedule.lines.filter(**scope).delete()
    schedule.units.filter(**scope).delete()

    totals = [
        _write_unit(schedule, unit, by_unit.get(unit.code, []), instructed.get(unit.code, ()))
        for unit in BMUnit.objects.filter(code__in=codes & {*instructed, *by_unit})
    ]
    UnitTotal.objects.bulk_create(totals)
    _total_periods(schedule, valuation)
    _total_units(schedule)
    schedule.awaiting = valuation.awaiting()
    schedule.estimated = valuation.is_estimate()
    schedule.stale = schedule.stale and bool(only_unit)
    schedule.save()
    return schedule


def read_lines(schedule: Schedule, *, only_unit: str | None = None) -> list[Line]:
    return [line for line, _, _ in read_valued_lines(schedule, only_unit=only_unit)]


def read_valued_lines(schedule: Schedule, *, only_unit: str | None = None) -> Iterator[ValuedLine]:
    """Each line in order, with the loss multiplier applied to it and its B."""
    pounds, mwh, factor = (
        lru_cache(maxsize=4096)(field.from_stored)
        for field in (MoneyField, VolumeField, FactorField)
    )
    units = schedule.units.filter(code=only_unit) if only_unit else schedule.units.all()
    for unit_id, code in units.values_list("bm_unit", "code"):
        for day, period, *costs, volume, tlm, applied_tlm, value in _rows(schedule, unit_id):
            line = Line._make(
                (code, day, period, *map(pounds, costs), mwh(volume), tlm and factor(tlm))
            )
            yield line, applied_tlm and factor(applied_tlm), pounds(value)


def _rows(schedule: Schedule, unit_id: int) -> list[tuple[Any, ...]]:
    """Straight from the driver: Django's converters would take several times as long."""
    lines = schedule.lines.filter(bm_unit=unit_id).order_by("day", "period")
    with connection.cursor() as cursor:
        cursor.execute(*lines.values_list(*_VALUED_COLUMNS[2:]).query.sql_with_params())
        return list(cursor.fetchall())


def _write_unit(
    schedule: Schedule,
    unit: BMUnit,
    valued: Sequence[ValuedLine],
    instructed: Collection[tuple[date, int]],
) -> UnitTotal:
    """Insert one unit's lines. The work goes a column at a time, which is several times faster."""
    lines = [line for line, _, _ in valued]
    columns: dict[str, list[Any]] = {
        name: [line[index] for line in lines] for index, name in enumerate(Line._fields)
    }
    columns["applied_tlm"] = [tlm for _, tlm, _ in valued]
    columns["volume_value"] = [value for _, _, value in valued]
    stored = [_stored(name, columns[name]) for name in _VALUED_COLUMNS[2:]]
    keys = [schedule.pk] * len(lines), [unit.pk] * len(lines)
    insert_rows(ScheduleLine, _VALUED_COLUMNS, zip(*keys, *stored, strict=True))

    present = {(line.day, line.period) for line in lines}
    covered = len(present.intersection(instructed))
    return UnitTotal(
        schedule=schedule,
        bm_unit=unit,
        code=unit.code,
        line_count=len(lines),
        missing_count=len(instructed) - covered,
        surplus_count=len(lines) - covered,
        largest_volume_mwh=max((abs(line.volume_mwh) for line in lines), default=ZERO),
        digest=_digest(stored[:-2]),
        **{name: sum(columns[name], ZERO) for name in TOTALS},
    )


def _stored(name: str, values: list[Any]) -> list[Any]:
    if name == "period":
        return values
    field: Any = ScheduleLine._meta.get_field(name)
    convert = date.isoformat if name == "day" else field.get_prep_value
    converted = {value: convert(value) for value in set(values)}
    return [converted[value] for value in values]


def _total_periods(schedule: Schedule, valuation: Valuation) -> None:
    sums = schedule.lines.values_list("day", "period").annotate(*(Sum(name) for name in TOTALS))
    schedule.periods.all().delete()
    PeriodTotal.objects.bulk_create(
        PeriodTotal(
            schedule=schedule,
            day=day,
            period=period,
            **valuation.terms(day, period)._asdict(),
            **dict(zip(TOTALS, figures, strict=True)),
        )
        for day, period, *figures in sums
    )


def _total_units(schedule: Schedule) -> None:
    units = sorted(schedule.units.all(), key=str)
    for name in TOTALS:
        setattr(schedule, name, sum((getattr(unit, name) for unit in units), ZERO))
    schedule.unit_count = len(units)
    schedule.line_count = sum(unit.line_count for unit in units)
    schedule.digest = _digest([(str(unit), unit.digest) for unit in units if unit.line_count])
    schedule.problems = problems_with(units)


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
