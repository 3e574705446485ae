"""Reading a schedule from a workbook or CSV file, with every wrong row reported at once."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from claims.schedules.documents import unknown_columns
from claims.schedules.documents.figure_cells import Figure, rounded
from claims.schedules.documents.unknown_columns import UnknownColumn
from claims.schedules.queries.coverage import periods_to_cover
from claims.schedules.rules.lines import (
    COSTS,
    FIGURES,
    HEADINGS,
    LARGEST_COST,
    LARGEST_VOLUME_MWH,
    Line,
)
from p232site.core.amounts import MONEY_PLACES, VOLUME_PLACES, ZERO, format_number
from p232site.core.periods import SettlementPeriod
from p232site.files.tables import PERIOD, Column, Source, Table, cells, open_document, read_table
from p232site.files.tables.documents import prefix_errors_with
from p232site.files.tables.headings import find_headings
from p232site.market.models import Event, Party
from pricing.rules.compensation import HIGHEST_TLM, LOWEST_TLM

_COST = Figure(MONEY_PLACES, "£", -LARGEST_COST, LARGEST_COST)

_SAVING = Figure(MONEY_PLACES, "£", 0, LARGEST_COST)

_VOLUME = Figure(VOLUME_PLACES, "MWh", -LARGEST_VOLUME_MWH, LARGEST_VOLUME_MWH)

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

# The column for each figure, keyed by the name of its field in `Line`.
_FIGURES = {
    name: Column(
        label,
        _SAVING if name == "savings" else _COST,
        name,
        *_OTHER_NAMES.get(name, ()),
        default=None,
    )
    for name, label, _ in HEADINGS
} | {
    "volume_mwh": Column(
        "Volume", _VOLUME, "compensation volume", "volume change", "bscq", default=None
    ),
    "tlm": Column("Loss multiplier", TLM, *TLM_NAMES, default=None),
}

_COLUMNS = [BM_UNIT, PERIOD, *_FIGURES.values()]

_Figures = dict[str, Sequence[Decimal | None]]

_EXCLUDED_COSTS = {
    r"damage|injur|death": "damage and injury (G2.1.4(e)(i))",
    r"insur": "insurance (G2.1.4(e)(ii))",
    r"financ|interest|overhead": "financing costs and overheads (G2.1.4(e)(iii))",
    r"loss.?of.?supply": "payments to a customer for loss of supply (G2.1.4(f))",
    r"(trading|bscco|imbalance).?charge": "Trading Charges and BSCCo Charges (G2.1.4(g))",
}


@dataclass(frozen=True)
class ScheduleFile:
    """A parsed upload: a line for each row that has a figure, and warnings to show the user."""

    lines: list[Line]
    warnings: list[str]
    given: tuple[str, ...] = tuple(_FIGURES)  # the figures that it has a column for
    unknown: list[UnknownColumn] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # for a sender who is shown no preview

    def over(self, held: Iterable[Line]) -> list[Line]:
        """Return the file's lines, taking any column that the file lacks from the `held` lines."""
        lacking = [name for name in _FIGURES if name not in self.given]
        kept = {line.place: line for line in held} if lacking else {}
        return [
            line._replace(**{name: getattr(old, name) for name in lacking})
            if (old := kept.get(line.place))
            else line
            for line in self.lines
        ]


def read_schedule(
    source: Source,
    *,
    event: Event,
    party: Party,
    name: str = "",
    lodged: Iterable[Line] = (),
    answers: Mapping[int, str] | None = None,
) -> ScheduleFile:
    """Read an uploaded schedule, which may cover only instructed periods and those in `lodged`.

    `answers` assigns unknown columns, by position, to figures. Pass it when merging the file into
    existing lines. Without it the file is a whole schedule, and needs both costs and volumes.
    """
    document = open_document(source, name=name)
    with prefix_errors_with(document.name):
        extra = unknown_columns.columns_to_examine(find_headings(document, _COLUMNS))
    with read_table(document, [*_COLUMNS, *extra]) as table:
        figures: _Figures = dict(zip(_FIGURES, table.columns[2:], strict=False))
        unknown = _place_unknown(table, extra, figures, answers or {})
        placed = {each.answer for each in unknown}
        given = tuple(n for n, c in _FIGURES.items() if c.name in table.headings or n in placed)
        waiting = answers is not None and "" in placed
        for problem in _problems_with_headings(table, given, is_whole=answers is None):
            table.add_problem(None, problem)
        _check_places(table, periods_to_cover(event, party.pk), lodged)
        warnings = list(_round(figures))
        filled = [
            Line(unit, period.day, period.number, **_blanks_as_zero(amounts), tlm=tlm)
            for unit, period, *amounts, tlm in zip(
                *table.columns[:2], *figures.values(), strict=True
            )
            if any(amount is not None for amount in amounts)
        ]
        if not (filled or table.problems or waiting):
            table.add_problem(None, "None of its rows has a cost or a volume.")
    warnings += _warnings(table, unknown, blank_rows=0 if waiting else len(table) - len(filled))
    return ScheduleFile(filled, warnings, given, unknown, document.remarks)


def _place_unknown(
    table: Table, extra: list[Column], figures: _Figures, answers: Mapping[int, str]
) -> list[UnknownColumn]:
    """Add each unknown column to the figure the user assigned it to, and return them all."""
    unknown = []
    for column, texts in zip(extra, table.columns[len(_COLUMNS) :], strict=True):
        heading = table.headings.pop(column.name, "")
        if found := unknown_columns.examine(column, texts, table, _COST, answers):
            unknown.append(found)
        if found and found.answer in FIGURES:
            to = _FIGURES[found.answer]
            figures[found.answer] = unknown_columns.added(
                figures[found.answer], column, texts, table, to
            )
            table.headings[column.name] = heading
        elif found or heading == column.name:
            table.ignored.append(column.name)
    return unknown


def _round(figures: _Figures) -> Iterator[str]:
    counts, cost = 0, ZERO
    for name in COSTS:
        figures[name], count, moved = rounded(figures[name], MONEY_PLACES)
        counts, cost = counts + count, cost + (-moved if name == "savings" else moved)
    if counts:
        yield (
            f"Costs rounded to the penny: {counts:,}. That changes A by "
            f"{format_number(cost, 4, prefix='£')} in all."
        )
    figures["volume_mwh"], count, moved = rounded(figures["volume_mwh"], VOLUME_PLACES)
    if count:
        yield (
            f"Volumes rounded to 0.001 MWh: {count:,}. That changes the volume by "
            f"{format_number(moved, 5)} MWh in all."
        )


def _blanks_as_zero(figures: Iterable[Decimal | None]) -> dict[str, Decimal]:
    # Not ZERO: the API's stored retry keys are digests of these lines, decimal places included.
    blanks_filled = (Decimal(0) if figure is None else figure for figure in figures)
    return dict(zip(FIGURES, blanks_filled, strict=True))


def _problems_with_headings(table: Table, given: Sequence[str], *, is_whole: bool) -> Iterator[str]:
    for heading in [*table.ignored, *table.headings.values()]:
        for pattern, costs in _EXCLUDED_COSTS.items():
            if re.search(pattern, heading, re.IGNORECASE):
                column = cells.quoted(heading)
                yield f"Remove the column {column}. Avoidable Costs leave out {costs}."
    if is_whole and "volume_mwh" not in given:
        yield "It has no column for “Volume”."
    if is_whole and not set(given).intersection(COSTS):
        names = ", ".join(heading.label for heading in HEADINGS)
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


def _warnings(table: Table, unknown: list[UnknownColumn], *, blank_rows: int) -> Iterator[str]:
    for column in (each for each in unknown if each.answer not in FIGURES):
        yield (
            f"Nothing was taken from {cells.quoted(column.heading)}, which adds up to "
            f"{format_number(column.total, MONEY_PLACES)}. Check that it is no cost of yours."
        )
    if blank_rows:
        rows = (
            "row has no figures, and was" if blank_rows == 1 else "rows have no figures, and were"
        )
        yield f"{blank_rows:,} {rows} passed over. Enter 0 where there was nothing to claim."
