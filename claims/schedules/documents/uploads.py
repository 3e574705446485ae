"""Reading a schedule from a workbook or CSV file, with every wrong row reported at once."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from claims.schedules.queries.coverage import periods_to_cover
from claims.schedules.rules.lines import HEADINGS, LARGEST_COST, LARGEST_VOLUME_MWH, ZERO, Line
from p232site.core.periods import SettlementPeriod
from p232site.files.tables import PERIOD, Column, Source, Table, cells, read_table
from p232site.files.tables.headings import heading_key
from p232site.market.models import Event, Party
from pricing.rules.compensation import HIGHEST_TLM, LOWEST_TLM

_COST = cells.money.between(-LARGEST_COST, LARGEST_COST)

_SAVING = cells.money.between(0, LARGEST_COST)

_VOLUME = cells.volume.between(-LARGEST_VOLUME_MWH, LARGEST_VOLUME_MWH)

_OTHER_NAMES = {
    "fuel": ("fuel cost", "fuel costs"),
    "electricity": ("electricity cost", "electricity costs"),
    "standby": ("hot standby", "warm-up", "standby cost", "standby costs"),
    "lost_revenue": ("lost revenues", "lost income"),
    "other": ("other cost", "other costs"),
    "savings": ("saving", "costs saved"),
}

BM_UNIT = Column("BM Unit", cells.code, "bm unit id", "bmu", "bmu id", "unit", "unit id")

TLM_NAMES = ("tlm", "transmission loss multiplier")

TLM = cells.ratio.between(LOWEST_TLM, HIGHEST_TLM)

_COSTS = [
    Column(label, _SAVING if name == "savings" else _COST, name, *_OTHER_NAMES[name], default=None)
    for name, label, _ in HEADINGS
]

_COLUMNS = [
    BM_UNIT,
    PERIOD,
    *_COSTS,
    Column("Volume", _VOLUME, "compensation volume", "volume change", "bscq", blank=None),
    Column("Loss multiplier", TLM, *TLM_NAMES, default=None),
]

# Columns of our own workbook and CSV that are there only to be looked at.
_FOR_INFORMATION = ("starts at", "price", "buy price", "avoidable cost", "volume value", "net")

_EXCLUDED_COSTS = {
    r"damage|injur|death": "damage and injury (G2.1.4(e)(i))",
    r"insur": "insurance (G2.1.4(e)(ii))",
    r"financ|interest|overhead": "financing costs and overheads (G2.1.4(e)(iii))",
    r"loss.?of.?supply": "payments to a customer for loss of supply (G2.1.4(f))",
    r"(trading|bscco|imbalance).?charge": "Trading Charges and BSCCo Charges (G2.1.4(g))",
}


@dataclass(frozen=True)
class ScheduleFile:
    """`lines` leaves out rows with no figure at all. Show the reader `warnings`."""

    lines: list[Line]
    warnings: list[str]


def read_schedule(
    source: Source, *, event: Event, party: Party, name: str = "", lodged: Iterable[Line] = ()
) -> ScheduleFile:
    """The file may cover some or all of the periods instructed, or `lodged`, but no others."""
    with read_table(source, _COLUMNS, name=name) as table:
        for problem in _problems_with_headings(table):
            table.add_problem(None, problem)
        _check_places(table, periods_to_cover(event, party.pk), lodged)
        filled = [
            Line._make([unit, *period, *_blanks_as_zero(figures), tlm])
            for _, unit, period, *figures, tlm in table
            if any(figure is not None for figure in figures)
        ]
        if not (filled or table.problems):
            table.add_problem(None, "None of its rows has a cost or a volume.")
    return ScheduleFile(filled, list(_warnings(table, blank_rows=len(table) - len(filled))))


def _blanks_as_zero(figures: Iterable[Decimal | None]) -> list[Any]:
    return [ZERO if figure is None else figure for figure in figures]


def _problems_with_headings(table: Table) -> Iterator[str]:
    for heading in table.ignored:
        for pattern, costs in _EXCLUDED_COSTS.items():
            if re.search(pattern, heading, re.IGNORECASE):
                column = cells.quoted(heading)
                yield f"Remove the column {column}. Avoidable Costs leave out {costs}."
    if not any(column.name in table.headings for column in _COSTS):
        names = ", ".join(column.name for column in _COSTS)
        yield f"It has no column of costs. Give them under at least one of: {names}."


def _check_places(
    table: Table, instructed: dict[str, list[SettlementPeriod]], lodged: Iterable[Line]
) -> None:
    first_rows = {code: dict.fromkeys(periods, 0) for code, periods in instructed.items()}
    for line in lodged:
        first_rows.setdefault(line.bm_unit, {})[SettlementPeriod(line.day, line.period)] = 0
    for row, unit, period in zip(table.row_numbers, *table.columns[:2], strict=True):
        if (rows := first_rows.get(unit)) is None:
            table.add_problem(row, f"{unit} is not one of this claim's instructed BM Units.")
        elif (first := rows.get(period)) is None:
            table.add_problem(row, f"{unit} had no black start instruction for {period}.")
        elif first:
            table.add_problem(row, f"{unit} in {period} is already on row {first}.")
        else:
            rows[period] = row


def _warnings(table: Table, *, blank_rows: int) -> Iterator[str]:
    expected = set(map(heading_key, _FOR_INFORMATION))
    if unread := [heading for heading in table.ignored if heading_key(heading) not in expected]:
        names = ", ".join(map(cells.quoted, unread))
        yield f"Nothing was taken from {names}. Check that no cost you meant to claim is there."
    if blank_rows:
        rows = (
            "row has no figures, and was" if blank_rows == 1 else "rows have no figures, and were"
        )
        yield f"{blank_rows:,} {rows} passed over. Enter 0 where there was nothing to claim."
