"""Files of loss multipliers and account positions: reading them, and blanks to fill in."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any

from claims.schedules.documents.uploads import BM_UNIT, TLM, TLM_NAMES
from claims.schedules.models import SettlementData
from claims.schedules.queries.volume_value import Valuation
from p232site.core.london import format_date
from p232site.core.periods import SettlementPeriod, describe_numbers
from p232site.files.tables import PERIOD, Column, Source, Table, cells, read_table
from p232site.market.models import Event
from pricing.reference.readers.runs import RUN, check_runs, latest_runs

Kind = SettlementData.Kind

_ENERGY = cells.Number(9, "MWh").between(-1_000_000, 1_000_000)

_DAYS_NAMED = 10

_FIGURES = {
    Kind.LOSS_MULTIPLIERS: [Column("Loss multiplier", TLM, *TLM_NAMES, blank=None)],
    Kind.POSITIONS: [
        Column("Metered Volume (MWh)", _ENERGY, "metered", "qm", blank=None),
        Column("Energy Account", cells.code, "account", "account id", blank=None),
        Column(
            "Subsidiary percentage",
            cells.percentage.between(0, 100),
            *("percentage", "subsidiary", "qmpr"),
            default=None,
        ),
        Column("Account imbalance (MWh)", _ENERGY, "imbalance", "qaei", blank=None),
    ],
}

_Place = tuple[str, SettlementPeriod]

_Rows = list[tuple[Any, ...]]


def read_settlement_file(
    source: Source, *, event: Event, kind: Kind, run: str = ""
) -> list[list[Any]]:
    """Read an upload into stored rows, leaving out units with no instruction in the event.

    Each row comes from the latest Settlement Run in the file, which must be `run` if that is given.
    """
    units = set(event.instructions.values_list("bm_unit__code", flat=True))
    places: dict[_Place, _Rows] = defaultdict(list)
    with read_table(source, [BM_UNIT, PERIOD, RUN, *_FIGURES[kind]]) as table:
        wanted = [row for row in table if row[1] in units and event.covers(row[2])]
        latest = latest_runs((row[1:3], row[3]) for row in wanted)
        check_runs(table, latest.values(), run)
        for row, unit, period, from_run, *figures in wanted:
            if from_run == latest[unit, period] and any(f is not None for f in figures):
                places[unit, period].append((row, *figures))
        check = _check_positions if kind == Kind.POSITIONS else _check_loss_multipliers
        check(table, places)
        if not (places or table.problems):
            table.add_problem(None, "It has no figures for an instructed BM Unit in this event.")
    return [
        [unit, str(period.day), period.number, *map(_written, figures)]
        for (unit, period), rows in sorted(places.items())
        for _, *figures in rows
    ]


def _written(figure: Decimal | str | None) -> str | None:
    return f"{figure.normalize():f}" if isinstance(figure, Decimal) else figure


def _check_loss_multipliers(table: Table, places: dict[_Place, _Rows]) -> None:
    for (unit, period), (first, *others) in places.items():
        for row, _ in others:
            table.add_problem(row, f"{unit} in {period} is already on row {first[0]}.")


def _check_positions(table: Table, places: dict[_Place, _Rows]) -> None:
    imbalances: dict[tuple[str, SettlementPeriod], tuple[Decimal, int]] = {}
    for (unit, period), rows in places.items():
        for row, metered, account, _, imbalance in rows:
            if None in (metered, account, imbalance):
                table.add_problem(row, "Give the metered volume, the account and its imbalance.")
                continue
            known, first = imbalances.setdefault((account, period), (imbalance, row))
            if known != imbalance:
                table.add_problem(row, f"Row {first} gives {account} another imbalance.")
        if fault := _fault_in_accounts(rows):
            table.add_problem(rows[0][0], f"{unit} in {period} {fault}.")


def _fault_in_accounts(rows: _Rows) -> str | None:
    _, metered, accounts, percentages, _ = zip(*rows, strict=True)
    if percentages.count(None) != 1:
        return "needs exactly one row with no percentage, for the Lead Party's account"
    if len(set(accounts)) < len(accounts):
        return "names the same account twice"
    if len(set(metered)) > 1:
        return "has more than one metered volume"
    if sum(filter(None, percentages)) > 100:
        return "has subsidiary percentages that come to more than 100"
    return None


def places_needing(event: Event, kind: Kind) -> set[tuple[str, str, int]]:
    """Return each (BM Unit, day, period) that needs this kind of settlement data.

    These are the instructed periods outside a market suspension. Positions are needed only where
    the sell and buy prices differ.
    """
    valuation, places = Valuation(event), set()
    for instruction in event.instructions.qualifying().select_related("bm_unit"):
        for period in instruction.qualifying_periods():
            suspended, sell, buy = valuation.terms(*period)
            if not suspended and (kind == Kind.LOSS_MULTIPLIERS or sell != buy):
                places.add((instruction.bm_unit.code, str(period.day), period.number))
    return places


def describe_places(places: Collection[tuple[str, str, int]]) -> list[str]:
    """Name some of these (BM Unit, day, period)s, with a sentence for each unit and day."""
    numbers: dict[tuple[str, date], list[int]] = defaultdict(list)
    for unit, day, number in sorted(places):
        numbers[unit, date.fromisoformat(day)].append(number)
    named = [
        f"{unit} on {format_date(day)}: {describe_numbers(day, each).lower()}."
        for (unit, day), each in islice(numbers.items(), _DAYS_NAMED)
    ]
    rest = "The workbook to fill in has a blank row for each of the rest."
    return [*named, rest] if len(numbers) > _DAYS_NAMED else named


def settlement_table(
    kind: Kind, rows: Sequence[Sequence[Any]], needed: Collection[tuple[str, str, int]] = ()
) -> tuple[list[str], Iterator[list[Any]]]:
    """Return headings and rows for a download, with a blank row for each period still needed."""
    columns = _FIGURES[kind]
    blanks = set(needed) - {tuple(row[:3]) for row in rows}
    padded = [*rows, *([*place, *[None] * len(columns)] for place in blanks)]
    headings = ["BM Unit", "Settlement Date", "Settlement Period", *(c.name for c in columns)]
    return headings, (
        [*row[:3], *(cell and c.read(cell) for c, cell in zip(columns, row[3:], strict=True))]
        for row in sorted(padded, key=lambda row: tuple(row[:3]))
    )
