"""Reading the rows under the headings, skipping blanks, notes and repeated headings."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count, islice

from p232site.files.tables.cells import Number, quoted
from p232site.files.tables.columns import Column
from p232site.files.tables.headings import Headings
from p232site.files.tables.table import Table

Row = Sequence[str]

_BATCH = 500
_MANY = 10_000
_MOST_UNSHARED = 200_000  # In a longer column any numbers repeat, and memory matters more.
_MOST_KINDS_OF_FLAG = 50
_BLANK_ROWS_BEFORE_A_STRAY = 20
_TOTAL = re.compile(r"((grand|sub|net) ?-?)?(totals?|sum)\b.*|.* (sub-?)?total:?", re.IGNORECASE)
_NOTE = re.compile(
    r"\*|#( |$)|```|<EOF>|(notes?|sources?|generated|exported|end of)\b", re.IGNORECASE
)
_UNIT = re.compile(r"[(\[]?((£|GBP)(/MWh)?|MWh?|%|-|dd.mm.yy(yy)?)[)\]]?", re.IGNORECASE)
_PROSE = re.compile(r"[^\W\d_]+:? \S+ \S")


class Body:
    """The text of the wanted columns. Equal cells share one string, which is parsed only once."""

    def __init__(self, headings: Headings, table: Table, also: Iterable[Column] = ()) -> None:
        """`also` gives columns, by position, whose text is kept only to check the others."""
        self.headings, self.table = headings, table
        self._positions = headings.positions | {column: column.position or 0 for column in also}
        self.texts = {column: list[str]() for column in self._positions}
        self.distinct = {column: dict[str, str]() for column in self._positions}
        # The different cells of each unread column, by position, while few enough to be flags.
        self.flags = {position: set[str]() for position in headings.unnamed}
        # These columns' numbers seldom repeat, so it is quicker not to track them in `distinct`.
        self.varied: set[Column] = set()
        self.row_numbers = array("L")
        self.totals: dict[int, str] = {}  # the labels of rows that may be totals
        self._last_blank = -1
        self._blanks_in_a_row = 0

    def read(self, progress: Callable[[int], None] | None) -> None:
        rows = self.headings.rows_below()
        for first in count(self.headings.row + 1, _BATCH):
            if not (batch := list(islice(rows, _BATCH))):
                return
            if self.row_numbers and self._is_plain(batch):
                self.row_numbers.extend(range(first, first + len(batch)))
            else:
                batch = list(self._data_rows(batch, first))
            if columns := list(zip(*batch, strict=True)):
                for column, position in self._positions.items():
                    self._keep(column, columns[position])
                self._note_flags(columns)
            if progress:
                progress(len(self.row_numbers))

    def read_again(self, position: int) -> Iterator[str]:
        """Yield an unread column's cell for each of the table's rows, from the file itself."""
        rows = enumerate(self.headings.rows_below(), self.headings.row + 1)
        for wanted in self.table.row_numbers:
            row = next(row for number, row in rows if number == wanted)
            yield row[position] if position < len(row) else ""

    def _note_flags(self, columns: Sequence[Row]) -> None:
        for position, cells in list(self.flags.items()):
            cells.update(columns[position])
            if len(cells) > _MOST_KINDS_OF_FLAG:
                del self.flags[position]

    def _keep(self, column: Column, cells: Row) -> None:
        texts, distinct = self.texts[column], self.distinct[column]
        if column in self.varied:
            texts += cells
            if len(texts) > _MOST_UNSHARED:
                self.varied.remove(column)
                texts[:] = map(distinct.setdefault, texts, texts)
            return
        texts += map(distinct.setdefault, cells, cells)
        seldom_repeats = len(distinct) > max(_MANY, 0.95 * len(texts))
        if isinstance(column.read, Number) and seldom_repeats and len(texts) < _MOST_UNSHARED:
            self.varied.add(column)

    def _is_plain(self, batch: list[Row]) -> bool:
        """Whether all these rows are certainly data, so that none need be examined separately."""
        if set(map(len, batch)) != {len(self.headings.cells)}:
            return False
        if self.headings.sheet.has_quotes and re.search("[\r\n]", "".join(map("".join, batch))):
            return False
        return not any(map(self._suggests_non_data, {row[0] for row in batch}))

    def _suggests_non_data(self, cell: str) -> bool:
        text = cell.strip()[:200]
        if not text or cell == self.headings.cells[0]:
            return True
        return bool(_TOTAL.fullmatch(text) or _NOTE.match(text) or _PROSE.match(text))

    def _data_rows(self, batch: list[Row], first: int) -> Iterator[Row]:
        width = len(self.headings.cells)
        for number, row in enumerate(batch, first):
            filled = [text for cell in row if (text := cell.strip())]
            if not filled:
                self._blanks_in_a_row = self._blanks_in_a_row * (self._last_blank == number - 1) + 1
                self._last_blank = number
            elif row == self.headings.cells or self._is_note(filled, number):
                self.table.skipped.append(number)
            elif len(filled) == 1 and self._is_stray(row, number):
                self.table.notes.append(f"A stray cell, {quoted(filled[0])}, is left out.")
            else:
                if _TOTAL.fullmatch(filled[0][:200]):
                    self.totals[number] = filled[0]
                if problem := self._shape_problem(row, width):
                    self.table.add_problem(number, problem)
                self.row_numbers.append(number)
                yield [*row[:width], *[""] * (width - len(row))]

    def _is_stray(self, row: Row, number: int) -> bool:
        """Whether a row's only cell is far below the table, or under no heading."""
        if self._last_blank == number - 1 and self._blanks_in_a_row >= _BLANK_ROWS_BEFORE_A_STRAY:
            return True
        under = zip(row, self.headings.cells, strict=False)
        return not row[0].strip() and not any(cell.strip() and top.strip() for cell, top in under)

    def _is_note(self, filled: list[str], number: int) -> bool:
        """Whether a row is the units, a lone remark, or any sentence that follows a blank row."""
        if number == self.headings.row + 1 and (
            self.headings.has_row_of_units or all(map(_UNIT.fullmatch, filled))
        ):
            return True
        if len(filled) > 1:
            return filled[0].upper() == "<EOF>"
        if self._last_blank == number - 1 and _PROSE.match(filled[0]):
            self._last_blank = number
            return True
        return bool(_NOTE.match(filled[0]))

    def _shape_problem(self, row: Row, width: int) -> str | None:
        if any(map(str.strip, row[width:])):
            return "It has more cells than there are headings. Look for a stray separator."
        # A quotation mark left open takes the rows after it into its cell.
        if (sheet := self.headings.sheet).has_quotes:
            lines = (line for cell in row for line in cell.splitlines()[1:])
            if any(line.count(sheet.separator) == width - 1 > 1 for line in lines):
                return "A quotation mark here seems never to be closed."
        return None
