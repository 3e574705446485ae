"""Telling a row of totals from a row of data, given that a Party may be called Total."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from p232site.files.tables.body import Body
from p232site.files.tables.cells import Number
from p232site.files.tables.columns import REQUIRED, Column
from p232site.files.tables.table import Table

_PLAINLY = re.compile(
    r"(grand |sub-? ?|net )?(totals?|sum)( (for|of|all|volume|cost|mwh)s?\b.*)?:?", re.IGNORECASE
)


def skip_totals(
    table: Table, body: Body, columns: Sequence[Column], values: list[list[Any]]
) -> None:
    """A total lacks what names a row, such as its date, or else it is the sum of those above."""
    names = [found for c, found in zip(columns, values, strict=True) if _names_a_row(c)]
    written = [texts for column, texts in body.texts.items() if _names_a_row(column)]
    for row, label in body.totals.items():
        index = bisect_left(body.row_numbers, row)
        unnamed = any(column[index] is None for column in names) if names else row in table.problems
        if not _PLAINLY.fullmatch(label):
            is_total = unnamed and all(texts[index].strip() in ("", label) for texts in written)
        else:
            alone = all(texts[index].strip() in ("", label) for texts in body.texts.values())
            is_total = unnamed or alone or _adds_up(values, index)
            if not is_total and row == body.row_numbers[-1]:
                table.add_problem(row, "It looks like a total, but is not the rows' sum.")
        if is_total:
            table.problems.pop(row, None)
            table.skipped.append(row)


def _names_a_row(column: Column) -> bool:
    return column.blank is REQUIRED and not isinstance(column.read, Number)


def _adds_up(values: list[list[Any]], index: int) -> bool:
    figures = [column for column in values if isinstance(column[index], Decimal)]
    return any(column[index] == sum(filter(None, column[:index])) for column in figures)
