"""Columns that give a row's time a second time. The two statements must agree."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

from p232site.core.errors import Refused
from p232site.core.london import format_moment, london_date
from p232site.core.periods import PERIOD_LENGTH, SettlementPeriod, periods_touched
from p232site.core.typed import typed_time
from p232site.files.tables import cells
from p232site.files.tables.body import Body
from p232site.files.tables.clocks import LONDON_TIME, UTC_TIME, Clock, clock_for
from p232site.files.tables.columns import DATE, NUMBER, PERIOD, START, Column
from p232site.files.tables.headings import Headings
from p232site.files.tables.matching import match
from p232site.files.tables.periods import lone_time

_SETTLEMENT_DATE = Column(DATE.name, cells.day, *(name for name in DATE.names if "sett" in name))
_OTHER_TIMES = Column("Time to", cells.moment, "to", "until", "end", "starts at", "ends at")
_MOMENTS = (cells.moment, cells.utc_moment)
_STARTS, _ENDS = (re.compile(words, re.I) for words in ("start|begin|from", r"end|until|to\b"))
_ON_THE_HALF_HOUR = re.compile(r"(^|[ T])\d\d?:[03]0")
_HALF_HOUR_SPAN = re.compile(r"(\d\d?):([03]0) ?[-–] ?(\d\d?):([03]0)")
_FOREIGN_CLOCK = re.compile(r"\bCES?T\b|\+", re.I)
_LONGEST_DAY = 50
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_WEEKDAY = Column("Weekday", str, "day", "day of week", "day of the week", "day name", "dow")


class _Doubtful(Column):
    """A column whose heading does not say that it is the row's time. It is if most rows agree."""


def restating_columns(headings: Headings, columns: Sequence[Column]) -> list[Column]:
    """Return the unread columns that seem to give a time, a Settlement Date or a period."""
    kinds: dict[Column, Callable[[str], Any]] = {NUMBER: _number, _SETTLEMENT_DATE: cells.day}
    if PERIOD in columns:
        kinds |= {START: _boundary, _OTHER_TIMES: _boundary}
    elif not any(column.read in _MOMENTS for column in columns):
        return []
    found = []
    first_row = dict(enumerate(next(filter(any, headings.rows_below()), [])))
    for at in headings.unnamed:
        heading = headings.at(at)
        if read := next((kinds[kind] for kind in kinds if match(kind, heading)), None):
            found.append(Column(heading, read, position=at))
        elif PERIOD in columns and match(_WEEKDAY, heading) and _weekday(first_row.get(at, "")):
            found.append(Column(heading, _weekday, position=at))
        elif match(DATE, heading):
            found.append(_Doubtful(heading, cells.day, position=at))
        elif PERIOD in columns and _is_a_half_hour(heading, first_row.get(at, "")):
            found.append(Column(heading, _boundary, position=at))
        elif PERIOD in columns and _ON_THE_HALF_HOUR.search(first_row.get(at, "")):
            found.append(_Doubtful(heading, _boundary, position=at))
    # In summer, Gate Closure by London's clock looks like the period's start in UTC.
    return [column for column in found if "gate" not in column.name.lower()]


def _number(cell: str) -> int | None:
    number = cells.whole_number(cell)
    return number if 1 <= number <= _LONGEST_DAY else None


def _weekday(cell: str) -> str | None:
    word = cell.strip().lower()
    return next((day for day in _WEEKDAYS if len(word) > 2 and day.startswith(word)), None)


def _is_a_half_hour(heading: str, cell: str) -> bool:
    """Whether a cell is a span like 00:00-00:30, by a clock that is ours or UTC."""
    if _FOREIGN_CLOCK.search(heading) or not (span := _HALF_HOUR_SPAN.fullmatch(cell.strip())):
        return False
    hour, minute, end_hour, end_minute = map(int, span.groups())
    return timedelta(hours=(end_hour - hour) % 24, minutes=end_minute - minute) == PERIOD_LENGTH


def _boundary(cell: str) -> datetime | time | None:
    """Read a time on the hour or half hour. Any other is no period's, but perhaps a file's own."""
    written: datetime | time
    if clock := lone_time(cell):
        written = time() if clock.startswith("24:00") else typed_time(clock)
    else:
        written = cells.clock_time(cell)
    return None if written.minute % 30 or written.second else written


def _read_all(
    column: Column, body: Body, read: Callable[[str], Any] | None = None
) -> dict[str, Any]:
    """Return the values of a column's cells, or nothing if most are not what its heading says."""
    values = {}
    for cell in body.distinct[column]:
        with suppress(Refused):
            values[cell] = (read or column.read)(cell.strip())
    stated = {cell: value for cell, value in values.items() if value is not None}
    return stated if 2 * len(stated) > len(values) else {}


def says_start(heading: str) -> bool:
    return bool(_STARTS.search(heading))


def check_restated_times(
    body: Body, others: Sequence[Column], values: Mapping[Column, Sequence[Any]]
) -> None:
    """Check each of the `others` against the periods, or else the times, among the `values`."""
    if PERIOD in values:
        _check_periods(body, others, values[PERIOD])
    else:
        _check_spans(body, others, [values[each] for each in values if each.read in _MOMENTS])


def _check_periods(body: Body, others: Sequence[Column], periods: Sequence[Any]) -> None:
    """Add a problem to each row where one of the `others` gives another period."""
    for column in others:
        values = _read_all(column, body)
        stated = set(zip(periods, body.texts[column], strict=True))
        pairs = [(period, cell) for period, cell in stated if period and cell in values]
        # A time that many periods share belongs to something longer, such as an instruction.
        if column.read is _boundary and 2 * len(values) <= len({at.number for at, _ in pairs}):
            continue
        wrong = min(
            (
                {(period, cell) for period, cell in pairs if not agrees(period, values[cell])}
                for agrees in _ways_to_agree(column)
            ),
            key=len,
        )
        if isinstance(column, _Doubtful) and 2 * len(wrong) > len(pairs):
            if column.read is cells.day:
                _note_other_dates(column, body)
            continue
        rows = zip(body.row_numbers, periods, body.texts[column], strict=True)
        for row, period, cell in rows if wrong else ():
            if (period, cell) in wrong:
                body.table.add_problem(row, _disagreement(column.name, cell, f"is for {period}"))


def _ways_to_agree(column: Column) -> Iterator[Callable[[SettlementPeriod, Any], bool]]:
    """Yield a test for each meaning that a heading leaves open. One must hold for every row."""
    if column.read is _weekday:
        yield lambda period, said: said == _WEEKDAYS[period.day.weekday()]
        yield lambda period, said: said == _WEEKDAYS[period.start.astimezone(UTC).weekday()]
        return
    if column.read is not _boundary:
        yield lambda period, said: said in period
        return
    fit = match(START, column.name) or match(_OTHER_TIMES, column.name)
    zones = fit.qualifiers.zones if fit else frozenset()
    starts, ends = _STARTS.search(column.name), _ENDS.search(column.name)
    for clock in [clock_for(zones) or LONDON_TIME] if zones else [UTC_TIME, LONDON_TIME]:
        for at_end in [bool(ends)] if bool(starts) != bool(ends) else [False, True]:
            yield _agreement(clock, at_end)


def _agreement(clock: Clock, at_end: bool) -> Callable[[SettlementPeriod, Any], bool]:
    def agrees(period: SettlementPeriod, said: datetime | time) -> bool:
        start = period.start
        instant = start + PERIOD_LENGTH * at_end
        if said.tzinfo:
            return said == instant
        shown = [instant.astimezone(zone).replace(tzinfo=None) for zone in clock.zones]
        if at_end:  # as the clocks change, a period may be said to end by the old clock
            shown += [start.astimezone(z).replace(tzinfo=None) + PERIOD_LENGTH for z in clock.zones]
        return said in ([each.time() for each in shown] if isinstance(said, time) else shown)

    return agrees


def check_dates(body: Body, periods: Sequence[Any], *, settlement_days: bool) -> None:
    """Check the column of dates, where the periods came from times with dates of their own."""
    dates = _read_all(DATE, body, cells.day)
    rows = zip(body.row_numbers, periods, body.texts[DATE], body.texts[START], strict=True)
    for row, period, day, written in rows:
        if not period or dates.get(day, period.day) == period.day or lone_time(written):
            continue
        if settlement_days or dates[day] != cells.clock_time(written.strip()).date():
            said = _disagreement(body.headings.of(DATE), day, f"is for {period}")
            body.table.add_problem(row, said)


def _check_spans(body: Body, others: Sequence[Column], moments: Sequence[Sequence[Any]]) -> None:
    """Add a problem where a Settlement Date or Period lies outside the times on its row."""
    for column in others:
        values = _read_all(column, body)
        for row, cell, *times in zip(body.row_numbers, body.texts[column], *moments, strict=True):
            if cell in values and all(times) and not _touches(values[cell], min(times), max(times)):
                if isinstance(column, _Doubtful):
                    _note_other_dates(column, body)
                    break
                starts = f"starts on {format_moment(times[0])}"
                body.table.add_problem(row, _disagreement(column.name, cell, starts))


def _note_other_dates(column: Column, body: Body) -> None:
    body.table.notes.append(
        f"The column {cells.quoted(column.name)} gives other dates than those read. Check which "
        "are meant."
    )


@lru_cache(maxsize=4096)
def _touches(said: date | int, first: datetime, last: datetime) -> bool:
    # A span that starts as a period ends may be filed under that period.
    first -= timedelta.resolution
    if isinstance(said, date):
        return london_date(first) <= said <= london_date(last)
    return any(each.number == said for each in periods_touched(first, last + timedelta.resolution))


def _disagreement(heading: str, cell: str, fact: str) -> str:
    return (
        f"It {fact}, but its {cells.quoted(heading)} says {cells.quoted(cell.strip())}. Correct "
        "the one that is wrong, or put the time zone in its heading."
    )
