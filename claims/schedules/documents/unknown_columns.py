"""Columns of numbers under a heading that we do not know. Any of them may be a cost."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from p232site.core.errors import Refused
from p232site.files.tables import Column, Table, cells
from p232site.files.tables.decimals import with_decimal_point
from p232site.files.tables.headings import Headings, heading_key
from p232site.files.tables.qualifiers import units_in

LEFT_OUT = "left_out"

# Columns of our own workbook and CSV that are there only to be looked at.
_FOR_INFORMATION = ("starts at", "price", "buy price", "avoidable cost", "volume value", "net")


class UnknownColumn(NamedTuple):
    position: int
    heading: str
    total: Decimal
    answer: str  # the figure to add it to, `LEFT_OUT`, or empty until the user chooses


def columns_to_examine(headings: Headings) -> list[Column]:
    known = set(map(heading_key, _FOR_INFORMATION))
    return [
        Column(_column_name(headings.cells[at], at), str, default="", position=at)
        for at in headings.unnamed
        if heading_key(headings.cells[at]) not in known
    ]


def _column_name(heading: str, position: int) -> str:
    return " ".join(heading.split()) or f"Column {position + 1}"


def examine(
    column: Column,
    texts: Sequence[str],
    table: Table,
    read: cells.Number,
    answers: Mapping[int, str],
) -> UnknownColumn | None:
    """Summarise an unknown column, or return None unless it is mostly numbers, not all zero."""
    position, tidy = column.position or 0, with_decimal_point(table.decimal_mark)
    numbers: dict[str, Decimal] = {}
    for text in set(texts) - {""}:
        with suppress(Refused):
            numbers[text] = read(tidy(text))
    filled = [text for text in texts if text]
    figures = [numbers[text] for text in filled if text in numbers]
    if 2 * len(figures) < len(filled) or not any(figures):
        return None
    return UnknownColumn(position, column.name, sum(figures, Decimal(0)), answers.get(position, ""))


def added(
    figures: Sequence[Decimal | None],
    column: Column,
    texts: Sequence[str],
    table: Table,
    to: Column,
) -> list[Decimal | None]:
    """Return `figures` plus those of an unknown column that the user has assigned to `to`."""
    if isinstance(to.read, cells.Number) and not units_in(column.name) <= to.read.units_allowed:
        name = cells.quoted(column.name)
        table.add_problem(None, f"The column {name} must be in {to.read.unit} to be {to.name}.")
    tidy, sums = with_decimal_point(table.decimal_mark), list(figures)
    for at, (row, text) in enumerate(zip(table.row_numbers, texts, strict=True)):
        try:
            if text:
                sums[at] = (sums[at] or 0) + to.read(tidy(text))
        except Refused as refusal:
            table.add_problem(row, f"{column.name}: {refusal}")
    return sums
