"""Reading a file into rows of typed values."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, compress, filterfalse
from typing import Any

from p232site.core.errors import Refused
from p232site.files.tables import cells, passed_over, periods, restated
from p232site.files.tables.body import Body
from p232site.files.tables.clocks import LONDON_TIME, UTC_TIME, Clock, clock_for, gives_its_zone
from p232site.files.tables.columns import DATE, NUMBER, PERIOD, REQUIRED, START, Column
from p232site.files.tables.decimals import decimal_mark, with_decimal_point
from p232site.files.tables.delimited import SEPARATOR_NOTES
from p232site.files.tables.documents import Source, open_document, prefix_errors_with
from p232site.files.tables.headings import Headings, find_headings, heading_key
from p232site.files.tables.percentages import check_per_cent_signs
from p232site.files.tables.previews import preview_of
from p232site.files.tables.qualifiers import Qualifiers
from p232site.files.tables.table import Table
from p232site.files.tables.totals import Totals
from p232site.files.tables.writing import unguarded

_END_IN_UTC = "halfhourendtime"  # as Elexon publishes it, though with no Z (VOLUME-1)
_HAS_TIME = re.compile(r"[ T](?!00:00(:00)?$)\d\d?:|^\d{5}[.,]\d")


@contextmanager
def read_table(
    source: Source,
    columns: Sequence[Column],
    *,
    name: str = "",
    progress: Callable[[int], None] | None = None,
) -> Iterator[Table]:
    """Yield a table of the readable rows. On leaving the block, any problem refuses the file.

    `progress` is told, often, how many rows have been read.
    """
    document = open_document(source, name=name)
    with prefix_errors_with(document.name):
        headings = find_headings(document, columns)
        table = _describe(document.name, headings)
        restating = restated.restating_columns(headings, columns)
        body = Body(headings, table, restating)
        body.read(progress)
        _Reader(headings, body, table).fill(columns, restating)
        passed_over.review_unread_columns(body, columns)
        for problem in passed_over.problems(headings, body):
            table.add_problem(None, problem)
        del body
    if not table and not table.problems:
        table.add_problem(None, "It has headings but no rows.")
    yield table
    table.check()
    document.previews.append(preview_of(table, columns))


def read_rows(
    source: Source, columns: Sequence[Column], *, name: str = ""
) -> list[tuple[Any, ...]]:
    """Return each row's values, for a caller with no checks of its own."""
    with read_table(source, columns, name=name) as table:
        return list(zip(*table.columns, strict=True))


def _describe(name: str, headings: Headings) -> Table:
    sheet, used = headings.sheet, set(headings.positions.values())
    table = Table(name, "row" if sheet.first_row else "record")
    table.headings = {column.name: headings.of(column) for column in headings.matches}
    table.ignored = [
        c.strip() for at, c in enumerate(headings.cells) if c.strip() and at not in used
    ]
    if sheet.separator:
        table.notes.append(SEPARATOR_NOTES[sheet.separator])
    elif sheet.name and sheet.first_row:
        table.notes.append(f"The table is on the sheet {cells.quoted(sheet.name)}.")
    return table


class _Reader:
    def __init__(self, headings: Headings, body: Body, table: Table) -> None:
        self.headings, self.body, self.table = headings, body, table
        self.known: dict[Callable[[str], Any], dict[str, Any]] = {}
        numbers = (
            body.texts[column] if column in body.varied else distinct
            for column, distinct in body.distinct.items()
            if isinstance(column.read, cells.Number)
        )
        self.mark = decimal_mark(chain.from_iterable(numbers), headings.sheet.separator)
        table.decimal_mark = self.mark
        if self.mark == ",":
            table.notes.append("Numbers have a decimal comma.")

    def fill(self, columns: Sequence[Column], restating: Sequence[Column]) -> None:
        table, rows = self.table, self.body.row_numbers
        values = [self._periods() if c is PERIOD else self._values(c) for c in columns]
        Totals(table, self.body, columns, values).skip()
        for column, figures in zip(columns, values, strict=True):
            check_per_cent_signs(self.body, column, figures)
        restated.check_restated_times(self.body, restating, dict(zip(columns, values, strict=True)))
        if PERIOD in columns and not self.headings.sheet.first_row:
            self._name_periods_at_fault(values[columns.index(PERIOD)])
        if skipped := len(table.skipped):
            table.notes.append(f"Rows of totals, notes or headings left out: {skipped:,}.")
        table.row_numbers, table.columns = rows, values
        if left_out := {*table.problems, *table.skipped}:
            kept = [row not in left_out for row in rows]
            table.row_numbers = list(compress(rows, kept))
            table.columns = [list(compress(column, kept)) for column in values]

    def _name_periods_at_fault(self, places: list[Any]) -> None:
        """Name the Settlement Period in each problem, since JSON and XML show no row numbers."""
        problems = self.table.problems
        for row, period in zip(self.body.row_numbers, places, strict=True) if problems else ():
            if period and row in problems:
                problems[row] = [
                    p if str(period) in p else f"{p} It is for {period}." for p in problems[row]
                ]

    def _values(self, column: Column) -> list[Any]:
        if column not in self.body.texts:
            return [column.blank] * len(self.body.row_numbers)
        texts = self.body.texts[column]
        if column in self.body.varied:
            if plain := self._plain(column, texts):
                return plain
            self.body.distinct[column] = dict(zip(texts, texts, strict=True))
        values, faults = self._read_distinct(column)
        if faults:
            for index in compress(range(len(texts)), map(faults.__contains__, texts)):
                self._refuse(index, faults[texts[index]])
        return list(map(values.get, texts))

    def _plain(self, column: Column, texts: list[str]) -> list[Any]:
        read = column.read
        return read.all_plain(texts) if isinstance(read, cells.Number) and self.mark == "." else []

    def _read_distinct(self, column: Column) -> tuple[dict[str, Any], dict[str, str]]:
        """Read each distinct cell once. Return the values and the faults, both keyed by text."""
        read = column.read
        if read is cells.moment:
            read = self._clock_of(column).moment
        tidy: Callable[[str], str] = unguarded if self.headings.sheet.separator else str
        if isinstance(read, cells.Number):
            tidy = with_decimal_point(self.mark)
        distinct, faults = self.body.distinct[column], {}
        filled = list(filter(None, distinct))
        values = dict(zip(filled, self._plain(column, filled), strict=False))
        known = self.known.setdefault(read, {})
        for cell in filterfalse(values.__contains__, distinct):
            if (text := cell.strip()) in known:
                values[cell] = known[text]
            elif text:
                tidied = text
                try:
                    values[cell] = known[text] = read(tidied := tidy(text))
                except Refused as refusal:
                    cause = str(refusal).replace(cells.quoted(tidied), cells.quoted(text))
                    faults[cell] = f"{column.name}: {cause}"
            elif column.blank is REQUIRED:
                faults[cell] = f"{column.name} is blank."
            else:
                values[cell] = column.blank
        return values, faults

    def _clock_of(self, column: Column) -> Clock:
        clock = self._timing(column).clock
        note = f"Each time is {clock.name} unless it says not."
        is_assumed = not all(map(gives_its_zone, self.body.distinct[column]))
        if is_assumed and note not in self.table.notes:
            self.table.notes.append(note)
        return clock

    def _refuse(self, index: int, problem: str) -> None:
        self.table.add_problem(self.body.row_numbers[index], problem)

    def _periods(self) -> list[Any]:
        found = self.body.texts
        dated = DATE if DATE in found else START
        if problem := periods.month_first_problem(self.body.distinct[dated], len(found[dated])):
            self.table.add_problem(None, problem)
        if DATE in found and NUMBER in found:
            if self._timing(DATE).clock not in (LONDON_TIME, UTC_TIME):
                raise Refused("Its dates must be by London's clock, as Settlement Days are.")
            return periods.numbered_periods(self._values(DATE), self._values(NUMBER), self._refuse)
        timed = START if START in found else DATE
        if timed is DATE and not any(map(_HAS_TIME.search, found[DATE])):
            raise Refused(
                "It has no column for “Settlement Period”, and its dates have no times. Head any "
                "column of times “Start time” or “End time”."
            )
        timing, days, times = self._timing(timed, dated), found[dated], found[timed]
        times = list(map(periods.as_typed, times))
        if restated.says_start(self.headings.of(timed)):
            if any(periods.lone_time(t).startswith("24:00") for t in self.body.distinct[timed]):
                raise Refused("Its times are headed as starts, but 24:00 can only end a period.")
        elif not timing.at_end and periods.can_only_be_ends(days, times):
            timing = replace(timing, at_end=True)
        places = self._timed_periods(timing, days, times)
        if timed is not dated:
            restated.check_dates(self.body, places, settlement_days=timing.settlement_days)
        return places

    def _timed_periods(
        self, timing: periods.Timing, days: list[str], times: list[str]
    ) -> list[Any]:
        verb, clock = "ends" if timing.at_end else "starts", timing.clock.name
        self.table.notes.append(f"Each time {verb} a period, and is {clock} unless it says not.")
        places: list[Any] = []
        for index, (day, time) in enumerate(zip(days, times, strict=True)):
            beside = (at for at in (index - 1, index + 1) if 0 <= at < len(days))
            late = timing.at_end and any(days[at] == day and "23:30" in times[at] for at in beside)
            try:
                places.append(timing.period(day, time, beside_late_row=late))
            except Refused as refusal:
                self._refuse(index, str(refusal))
                places.append(None)
        return places

    def _timing(self, timed: Column, dated: Column | None = None) -> periods.Timing:
        """Return how to read the times, from the time's heading or else the date's."""
        of_time, of_date = (
            self.headings.qualifiers.get(column, Qualifiers()) for column in (timed, dated or timed)
        )
        zones = of_time.zones or of_date.zones
        if not zones and heading_key(self.headings.of(timed)) == _END_IN_UTC:
            zones = frozenset(["utc"])
        return periods.Timing(
            clock_for(zones) or LONDON_TIME,
            at_end="end" in (of_time.edges or of_date.edges),
            settlement_days="sett" in self.headings.of(dated or timed).lower(),
        )
