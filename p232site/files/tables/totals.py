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

_CLEARLY_A_TOTAL = re.compile(
    r"(grand |sub-? ?|net )?(totals?|sum)( (for|of|all|volume|cost|mwh)s?\b.*)?:?", re.IGNORECASE
)
_MAY_BE_NAMES = ("total", "sum")


class Totals:
    """Finds rows of totals, by a missing key such as the date, by their label or by their sum."""

    def __init__(
        self, table: Table, body: Body, columns: Sequence[Column], values: list[list[Any]]
    ) -> None:
        self.table, self.body, self.values = table, body, values
        self.names = [found for c, found in zip(columns, values, strict=True) if _names_a_row(c)]
        self.texts = {column: body.texts[column] for column in body.headings.matches}
        self.written = [texts for column, texts in self.texts.items() if _names_a_row(column)]
        self.last = len(body.row_numbers) - 1
        self.found: list[int] = []
        self.parties = set[str]()

    def skip(self) -> None:
        rows = self.body.row_numbers
        for row, label in self.body.totals.items():
            if self._is_total(label, index := bisect_left(rows, row)):
                self.found.append(index)
        # A spreadsheet's AutoSum leaves its row with no label.
        unlabelled = self.written and self.last > 1 and _holds_only("", self.written, self.last)
        if unlabelled and self._adds_up(self.last):
            self.found.append(self.last)
        for index in dict.fromkeys(self.found):
            self.table.problems.pop(rows[index], None)
            self.table.skipped.append(rows[index])

    def _is_total(self, label: str, index: int) -> bool:
        row, plainly = self.body.row_numbers[index], bool(_CLEARLY_A_TOTAL.fullmatch(label))
        unnamed = any(column[index] is None for column in self.names)
        if not _holds_only(label, self.written, index):
            return unnamed and plainly
        if unnamed or (not self.names and row in self.table.problems):
            return True
        if label.lower() in _MAY_BE_NAMES:
            alone = _holds_only(label, self.texts.values(), index)
            return alone or self._is_the_sum(label, index)
        # A spreadsheet's subtotal is “ALPHA Total”, under the rows for ALPHA.
        above = {texts[index - 1].strip().lower() for texts in self.written if index}
        return plainly or label.rpartition(" ")[0].lower() in above

    def _is_the_sum(self, label: str, index: int) -> bool:
        if index < self.last and (index < 2 or label in self.parties):
            return False  # equalling the one row above would not prove that it is a total
        if self._adds_up(index):
            return True
        if label not in self.parties and (index == self.last or self.found):
            problem = "It looks like a total, but is not the rows' sum."
            self.table.add_problem(self.body.row_numbers[index], problem)
        self.parties.add(label)
        return False

    def _adds_up(self, index: int) -> bool:
        """Whether a figure in this row is the sum of all rows, or those since the last total."""
        totals = set(self.found)
        return any(
            column[index] == sum(column[at] or 0 for at in range(first, index) if at not in totals)
            for first in (max(totals, default=0), 0)
            for column in self.values
            if isinstance(column[index], Decimal)
        )


def _names_a_row(column: Column) -> bool:
    return column.blank is REQUIRED and not isinstance(column.read, Number)


def _holds_only(label: str, columns: Iterable[list[str]], index: int) -> bool:
    return all(texts[index].strip() in ("", label) for texts in columns)
