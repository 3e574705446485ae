"""Bank Rate and the Retail Prices Index."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

from p232site.core.errors import Refused
from p232site.files.tables import Column, Document, cells, has_table
from pricing.reference.readers.reading import Reading, opening_rows, with_headings

CHANGED = Column(
    "Date changed",
    cells.historic_day,
    "effective from",
    "effective date",
    "date of change",
    "date",
    "from",
)
RATE = Column(
    "Rate", cells.percentage, "bank rate", "official bank rate", "base rate", "iudbedr", "percent"
)
_LOWEST_EVER = Decimal("0.1")
_USUAL_STEP = Decimal("0.25")
_NOT_CHANGES = (
    "Its dates come at regular steps, so its rates look like monthly or other averages. Interest "
    "needs the day of each change: use the Bank of England's list of changes in Bank Rate."
)
_NAMES_OF_ITS_OWN = [Column(CHANGED.name, str), Column("Bank Rate", str, *RATE.names[2:-1])]
_OTHER_RATES = r"\b(inflation|cpih?|rpi|exchange|mortgage|unemployment|sonia|libor|yield)\b"


def read_rates(document: Document, reading: Reading) -> bool:
    if not has_table(document, [CHANGED, RATE]):
        return False
    named = any(has_table(document, [column]) for column in _NAMES_OF_ITS_OWN)
    why = "it does not say which rate it gives"
    if not (named or reading.may_guess(document, why, against=_OTHER_RATES)):
        return False
    with reading.table(document, [CHANGED, RATE]) as table:
        reading.keep(table, [(row, (day,), (rate,)) for row, day, rate in table])
        # A spreadsheet keeps 5.25% as 0.0525.
        rates = table.columns[1]
        if any(0 < rate < _LOWEST_EVER for rate in rates) and max(rates) < 2 * _LOWEST_EVER:
            table.add_problem(None, "Its rates look like fractions. Write 5.25% as 5.25.")
        elif _looks_sampled(sorted(zip(*table.columns, strict=True))):
            table.add_problem(None, _NOT_CHANGES)
    return True


def _looks_sampled(rows: Sequence[tuple[date, Decimal]]) -> bool:
    """Whether the rows look like a figure for each week, month or quarter, and not like changes."""
    days, rates = [day for day, _ in rows], [rate for _, rate in rows]
    if len(set(rates)) < 2:
        return False  # a rate that never moves is its own average
    is_odd = any(rate % _USUAL_STEP and rate != _LOWEST_EVER for rate in rates)
    if all((day + timedelta(days=1)).day == 1 for day in days):
        return is_odd or len(days) > 2
    is_weekly = {(b - a).days for a, b in pairwise(days)} == {7}
    is_regular = len(days) > 2 and (is_weekly or len({day.day for day in days}) == 1)
    return is_regular and (is_odd or any(a == b for a, b in pairwise(rates)))


def _month(cell: str) -> date | None:
    """Read a month. Return None for a year or quarter, which the ONS lists in the same column."""
    if re.fullmatch(r"\d{4}( ?Q[1-4])?", cell, re.IGNORECASE):
        return None
    year_first = re.fullmatch(r"(\d{4})[ /-]?M?(\w+)", cell) if not cell.isdigit() else None
    texts = [f"1 {cell}", cell]
    if year_first:
        texts = [f"1 {cell[4:].strip(' /-')} {cell[:4]}", f"1 {year_first[2]} {year_first[1]}"]
    for text in texts:
        with suppress(Refused):
            return cells.day(text).replace(day=1)
    raise Refused(f"{cells.quoted(cell)} is not a month. Write it like March 2026.")


MONTH = Column("Month", _month, "date", "period")
INDEX = Column(
    "RPI",
    cells.ratio.between(1, 10**6),
    "chaw",
    "rpi index",
    "retail prices index",
    "rpi all items",
)


# January 1987 is 100, and the index has never been lower since.
_REBASED, _LOWEST_SINCE = date(1987, 1, 1), 90


def read_price_index(document: Document, reading: Reading) -> bool:
    for sheet in document.sheets:
        if ["CDID", "CHAW"] in (row[:2] for row in opening_rows(sheet)):
            series = with_headings(sheet, [MONTH.name, INDEX.name], _is_dated)
            document = Document(document.name, [series])
    if not has_table(document, [MONTH, INDEX]):
        return False
    with reading.table(document, [MONTH, INDEX]) as table:
        months = [(row, (month,), (index,)) for row, month, index in table if month]
        reading.skip(len(table) - len(months), "Figures for years and quarters")
        reading.keep(table, months)
        if any(day >= _REBASED and index < _LOWEST_SINCE for _, (day,), (index,) in months):
            table.add_problem(None, "Its figures look like rates of change. Give the index, CHAW.")
    return True


def _is_dated(row: Sequence[str]) -> bool:
    return any(character.isdigit() for character in row[0])
