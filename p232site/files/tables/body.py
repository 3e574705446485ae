"""The rows under the headings, less those that are blank, totals or notes."""

import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from p232site.files.tables.columns import Column
from p232site.files.tables.headings import Headings
from p232site.files.tables.table import Table

# Under the garbage collector's threshold, so that rows are gone before it would look at them.
_BATCH = 500
_TOTAL = re.compile(r"((grand|sub|net) ?-?)?(totals?|sum)\b.*|.* (sub-?)?total:?", re.IGNORECASE)
_NOTE = re.compile(r"\*|#( |$)|<EOF>|(notes?|sources?|generated|exported|end of)\b", re.IGNORECASE)
_PROSE = re.compile(r"^[^\W\d_]+:? \S+ \S")


@dataclass
class Body:
    """The text of the wanted columns. Equal cells are one object, and are later read once."""

    texts: dict[Column, list[str]]
    distinct: dict[Column, dict[str, str]]
    row_numbers: "array[int]" = field(default_factory=lambda: array("L"))
    totals: dict[int, str] = field(default_factory=dict)  # the labels of rows that may be totals


def read_body(headings: Headings, table: Table, progress: Callable[[int], None] | None) -> Body:
    positions = headings.positions
    body = Body({column: [] for column in positions}, {column: {} for column in positions})
    rows = _data_rows(headings, body, table)
    while batch := list(islice(rows, _BATCH)):
        if headings.sheet.separator:
            _look_for_swallowed_rows(batch, body, table, headings.sheet.separator)
        for column, position in positions.items():
            cells = [row[position] for row in batch]
            body.texts[column] += map(body.distinct[column].setdefault, cells, cells)
        if progress:
            progress(len(body.row_numbers))
    return body


def _data_rows(headings: Headings, body: Body, table: Table) -> Iterator[Sequence[str]]:
    width, sheet = len(headings.cells), headings.sheet
    rows = enumerate(sheet.rows(), sheet.first_row)
    plain_starts: set[str] = set()  # first cells that are known to begin a row of data
    keep = body.row_numbers.append
    last_blank = -1
    for number, row in islice(rows, headings.row - sheet.first_row + 1, None):
        if len(row) != width or row[0] not in plain_starts:
            filled = [text for cell in row if (text := cell.strip())]
            if not filled:
                last_blank = number
                continue
            if list(row) == list(headings.cells) or _is_note(filled, last_blank == number - 1):
                table.skipped.append(number)
                continue
            if _TOTAL.fullmatch(filled[0][:200]):
                body.totals[number] = filled[0]
            elif row[0].strip() and row[0] != headings.cells[0]:
                plain_starts.add(row[0])
            if any(map(str.strip, row[width:])):
                table.add_problem(
                    number, "It has more cells than there are headings. Look for a stray separator."
                )
            row = [*row, *[""] * (width - len(row))]
        keep(number)
        yield row


def _look_for_swallowed_rows(
    batch: list[Sequence[str]], body: Body, table: Table, separator: str
) -> None:
    """A quotation mark left open takes the rows after it into its cell."""
    if "\n" not in (text := "".join(map("".join, batch))) and "\r" not in text:
        return
    for number, row in zip(body.row_numbers[-len(batch) :], batch, strict=True):
        lines = [line for cell in row for line in cell.splitlines()[1:]]
        if any(line.count(separator) == len(row) - 1 > 1 for line in lines):
            table.add_problem(number, "A quotation mark here seems never to be closed.")


def _is_note(filled: list[str], after_blank: bool) -> bool:
    """A remark on a row of its own. Far from the table, any sentence is one."""
    first = filled[0]
    return len(filled) == 1 and bool(_NOTE.match(first) or (after_blank and _PROSE.search(first)))
