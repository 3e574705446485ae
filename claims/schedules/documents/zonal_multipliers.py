"""Loss multipliers as Elexon publishes them: for each zone, one for either side."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.db.models import Max

from claims.schedules.documents.uploads import BM_UNIT, TLM
from p232site.core.errors import Refused
from p232site.core.london import format_date, london_date
from p232site.core.periods import SettlementPeriod
from p232site.files.tables import PERIOD, Column, Document, Table, cells, has_table, read_table
from p232site.files.tables.columns import DATE, NUMBER
from p232site.market.models import Event
from p232site.market.rules.loss_zones import SIDES, ZONE_OF_GROUP, ZONES, Placing
from pricing.reference.readers.runs import RUN, check_runs, latest_runs
from pricing.rules.volumes import run_order

Multipliers = dict[tuple[SettlementPeriod, Placing], Decimal]

_LOOKS_SWAPPED = (
    "A delivering multiplier is above its offtaking one, which needs negative losses. Check that "
    "the two columns have not changed places."
)


def _zone(cell: str) -> str:
    zone = ZONE_OF_GROUP.get(cell.upper()) or cell.removesuffix(".0").lstrip("0")
    if zone not in ZONES:
        raise Refused(f"{cells.quoted(cell)} is not a zone from 1 to {len(ZONES)}.")
    return zone


_DAY = Column(DATE.name, cells.day, *DATE.names[1:])
_SIDES = [
    Column(name, TLM, f"{name} tlm", f"tlm {name}", f"{name} loss multiplier", blank=None)
    for name in SIDES.values()
]
# Before multipliers differed by zone, a file named none.
_ZONE = Column("Zone", _zone, "zone id", "tlf zone", "gsp group", "gsp group id", default="")


def is_by_zone(document: Document) -> bool:
    has_a_side = any(has_table(document, [PERIOD, side]) for side in _SIDES)
    return has_a_side and not has_table(document, [BM_UNIT, PERIOD])


def read_zonal_multipliers(document: Document, *, event: Event, run: str = "") -> Multipliers:
    """Read the multipliers for the event's instructions, each from its latest Settlement Run."""
    found = Multipliers()
    with read_table(document, [_DAY, NUMBER, _ZONE, RUN, *_SIDES]) as table:
        wanted = list(_rows_within(event, table))
        latest = latest_runs((row[1:3], row[3]) for row in wanted)
        _check_runs(table, set(latest.values()), run)
        for row, period, zone, from_run, *figures in wanted:
            if not zone and _ZONE.name in table.headings:
                table.add_problem(row, "Zone is blank.")
            elif from_run == latest[period, zone] and not _add(found, period, zone, figures):
                table.add_problem(row, f"An earlier row has other figures for {period}.")
        if any(None not in pair and pair[0] > pair[1] for pair in (row[4:] for row in wanted)):
            table.notes.append(_LOOKS_SWAPPED)
        if not (found or table.problems):
            span = " to ".join(format_date(pick(table.columns[0])) for pick in (min, max))
            table.add_problem(None, f"It runs from {span}, and has nothing for this event.")
    return found


def _rows_within(event: Event, table: Table) -> Iterator[tuple[Any, ...]]:
    """Yield the rows from the event's start to its last instruction's end, with their periods.

    Periods on other days are not checked: the Portal's file gives 26 October 2013 fifty of them.
    """
    end = event.instructions.aggregate(end=Max("ends_at"))["end"] or event.starts_at
    first, last = event.first_day, london_date(end)
    for row, day, number, *rest in (each for each in table if first <= each[1] <= last):
        try:
            if event.covers(period := SettlementPeriod.checked(day, number)) and period.start < end:
                yield row, period, *rest
        except Refused as refusal:
            table.add_problem(row, str(refusal))


def _check_runs(table: Table, used: set[str], stated: str) -> None:
    """Allow for several runs, since the Portal gives each period's latest (MONEY-9)."""
    runs = sorted(used - {""}, key=run_order)
    if len(runs) < 2:
        check_runs(table, runs, stated)
    elif stated in ("", runs[0]):
        table.notes.append(f"Some periods are from a later run: {', '.join(runs[1:])}.")
    else:
        problem = f"Its figures are from the {' and '.join(runs)} runs. Choose the earliest."
        table.add_problem(None, problem)


def _add(
    found: Multipliers, period: SettlementPeriod, zone: str, figures: list[Decimal | None]
) -> bool:
    """Add a row's multipliers, and return whether they agree with any that were there."""
    return all(
        found.setdefault((period, Placing(each, side)), figure) == figure
        for each in ([zone] if zone else ZONES)
        for side, figure in zip(SIDES, figures, strict=True)
        if figure is not None
    )


def rows_by_unit(multipliers: Multipliers, placings: Mapping[str, Placing]) -> list[list[object]]:
    """Return the rows to store: each placed unit's multiplier in each period that has one."""
    periods = sorted({period for period, _ in multipliers})
    return [
        [unit, str(period.day), period.number, f"{figure.normalize():f}"]
        for unit, placing in sorted(placings.items())
        for period in periods
        if (figure := multipliers.get((period, placing)))
    ]
