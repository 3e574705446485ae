"""Telling a row of totals from a row of data, given that a Party may be called Total."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from p232site.files.tables.body import Body
from p232site.files.tables.cells import Number
from p232site.files.tables.columns import REQUIRED, Column
from p232site.files.tables.table import Table

_PLAINLY = re.compile(
    r"(grand |sub-? ?|net )?(totals?|sum)( (for|of|all|volume|cost|mwh)s?\b.*)?:?", re.IGNORECASE
)
_MAY_BE_NAMES = ("total", "sum")


def skip_totals(
    table: Table, body: Body, columns: Sequence[Column], values: list[list[Any]]
) -> None:
    """A total lacks what names a row, such as its date, or says what it is, or is the sum."""
    names = [found for c, found in zip(columns, values, strict=True) if _names_a_row(c)]
    written = [texts for column, texts in body.texts.items() if _names_a_row(column)]
    rows, last = body.row_numbers, len(body.row_numbers) - 1
    labels = {bisect_left(rows, row): label for row, label in body.totals.items()}
    totals: dict[int, str] = {}
    parties = set[str]()
    for index, label in labels.items():
        row = rows[index]
        unnamed = any(column[index] is None for column in names) if names else row in table.problems
        if not _holds_only(label, written, index):
            is_total = unnamed and bool(_PLAINLY.fullmatch(label))
        elif unnamed or _follows_its_group(label, written, index):
            is_total = True
        elif label.lower() not in _MAY_BE_NAMES or _holds_only(label, body.texts.values(), index):
            is_total = bool(_PLAINLY.fullmatch(label))
        elif index < last and (index < 2 or label in parties):
            is_total = False  # matching a single row above it would prove nothing
        else:
            is_total = _adds_up(values, index, totals)
            if not is_total and label not in parties and (index == last or totals):
                table.add_problem(row, "It looks like a total, but is not the rows' sum.")
            if not is_total:
                parties.add(label)
        if is_total:
            totals[index] = label
    # A spreadsheet's AutoSum leaves its row with no label.
    if written and last > 1 and _holds_only("", written, last) and _adds_up(values, last, totals):
        totals[last] = ""
    for index in totals:
        table.problems.pop(rows[index], None)
        table.skipped.append(rows[index])


def _names_a_row(column: Column) -> bool:
    return column.blank is REQUIRED and not isinstance(column.read, Number)


def _holds_only(label: str, columns: Iterable[list[str]], index: int) -> bool:
    return all(texts[index].strip() in ("", label) for texts in columns)


def _follows_its_group(label: str, written: list[list[str]], index: int) -> bool:
    """A spreadsheet's subtotal: “ALPHA Total” under the rows for ALPHA."""
    group = label.rpartition(" ")[0].lower()
    return index > 0 and any(texts[index - 1].strip().lower() == group != "" for texts in written)


def _adds_up(values: list[list[Any]], index: int, totals: dict[int, str]) -> bool:
    """To the rows since the total before it, or to all of them."""
    return any(
        column[index] == sum(column[at] or 0 for at in range(first, index) if at not in totals)
        for first in (next(reversed(totals), 0), 0)
        for column in values
        if isinstance(column[index], Decimal)
    )
