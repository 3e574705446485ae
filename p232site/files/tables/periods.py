"""Settlement Periods, from whichever of a date, a number and a start time a file gives."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import pairwise, repeat
from operator import le
from typing import Any

from p232site.core.errors import Refused
from p232site.core.london import LONDON, format_date, format_moment, london_date
from p232site.core.periods import PERIOD_LENGTH, USUAL_PERIODS, SettlementPeriod, periods_in_day
from p232site.files.tables import cells
from p232site.files.tables.clocks import Clock

_MIDNIGHT = re.compile("0?0:00(:00)?")

_TIME_ALONE = re.compile(r"(\d\d?:.*?)( ?[-–] ?\d\d?:\d\d)?")
_CLOCK = re.compile(r"(?<![\d:])(\d\d?):(\d\d)(?::\d\d)?(?: ?([ap])m)?", re.IGNORECASE)
_WHICH_END = "Its times {}, so they may start or end periods. Head them “Start time” or “End time”."
_SLASHED = re.compile(r"\s*\d\d?[/.-]\d\d?[/.-](\d{4}|\d\d)\b")


def numbered_periods(
    days: Sequence[Any], numbers: Sequence[Any], refuse: Callable[[int, str], None]
) -> list[SettlementPeriod | None]:
    """Return each row's period, or None if it is invalid or its cells could not be read."""
    lengths = {day: periods_in_day(day) for day in set(days) if type(day) is date}
    if all(numbers) and all(map(le, numbers, map(lengths.get, days, repeat(0)))):
        # Nothing is wrong, as is usual. Where many rows have each period, they share one object.
        is_shared = len(days) > 2 * USUAL_PERIODS * len(lengths)
        return list(map(cache(SettlementPeriod) if is_shared else SettlementPeriod, days, numbers))
    periods: list[SettlementPeriod | None] = []
    for day, number in zip(days, numbers, strict=True):
        try:
            periods.append(None if None in (day, number) else _numbered(day, number))
        except Refused as refusal:
            refuse(len(periods), str(refusal))
            periods.append(None)
    return periods


def _numbered(day: date, number: int) -> SettlementPeriod:
    if not isinstance(day, datetime):
        return SettlementPeriod.checked(day, number)
    period = SettlementPeriod.checked(london_date(day) if day.tzinfo else day.date(), number)
    clock = (day.astimezone(LONDON) if day.tzinfo else day).time()
    if time() not in (clock, day.time()) and clock != period.start.astimezone(LONDON).time():
        raise Refused(f"{period} does not start at {clock:%H:%M} in London.")
    return period


@dataclass(frozen=True)
class Timing:
    """How to interpret a file's times."""

    clock: Clock
    at_end: bool = False  # each time is the end of its period
    settlement_days: bool = False  # dates are Settlement Days, not dates in the clock's zone

    def period(self, day: str, written: str, *, beside_late_row: bool = False) -> SettlementPeriod:
        """Return a row's period. A bare time, or the start of a span like 00:00-00:30, is on `day`.

        If times end periods, 00:00 is the end of `day` when the row is next to that day's 23:30 row
        (`beside_late_row`).
        """
        alone = _TIME_ALONE.fullmatch(written[:80].strip())
        at_end = self.at_end and not (alone and alone[2])
        if alone:
            on = cells.day(day.strip())
            closes_day = at_end and beside_late_row and _MIDNIGHT.fullmatch(alone[1])
            moment = self.clock.moment(f"{on} {'24:00' if closes_day else alone[1]}")
        else:
            moment = self.clock.moment(written.strip())
        start = moment - PERIOD_LENGTH * at_end
        if alone and self.settlement_days:
            start += on - london_date(start)  # in summer a Settlement Day starts at 23:00 UTC
        period = SettlementPeriod.containing(start)
        if period.start != start:
            edge = "end" if at_end else "start"
            raise Refused(f"{format_moment(moment)} is not the {edge} of a Settlement Period.")
        return period


def as_typed(written: str) -> str:
    """Return 24:00 for a time that a workbook has kept as one whole day."""
    return "24:00" if written in ("1900-01-01 00:00:00", "1 day, 0:00:00") else written


def lone_time(written: str) -> str:
    """Return the time of a cell that has no date, or the start of a span like 00:00-00:30."""
    alone = _TIME_ALONE.fullmatch(as_typed(written)[:80].strip())
    return alone[1] if alone else ""


def can_only_be_ends(days: Sequence[str], times: Sequence[str]) -> bool:
    """Whether times must end their periods, though no heading says so. Refuse if they only may."""
    clocks = {written: _clock_of(written) for written in set(times)}
    used = set(clocks.values())
    if "24:00" in used and "00:00" in used:
        raise Refused(_WHICH_END.format("include both 00:00 and 24:00"))
    if "24:00" in used:
        return True
    if len(times) < 2:
        return False
    # Newest may come first.
    end, beside, start = (0, 1, -1) if clocks[times[0]] == "00:00" else (-1, -2, 0)
    if (clocks[times[beside]], clocks[times[end]]) != ("23:30", "00:00"):
        return False
    keeps_its_date = bool(lone_time(times[end])) and days[end] == days[beside]
    is_whole_days = clocks[times[start]] == "00:30" and len(times) >= USUAL_PERIODS - 2
    if keeps_its_date != is_whole_days:
        raise Refused(_WHICH_END.format("close with midnight"))
    return keeps_its_date


def _clock_of(written: str) -> str:
    """Return the first time in a cell, by the 24-hour clock, like 00:30."""
    found = _CLOCK.search(written[:80])
    if found is None:
        return ""
    hour = int(found[1]) % 12 + 12 * (found[3].lower() == "p") if found[3] else int(found[1])
    return f"{hour:02}:{found[2]}"


def month_first_problem(texts: Iterable[str], rows: int) -> str | None:
    """Return a message if the dates look American, with the month first.

    They do if they are consecutive days when read that way, but a month apart when read day first.
    """
    written = {parts[0] for text in texts if (parts := _SLASHED.match(text))}
    fewest = 2 if rows > USUAL_PERIODS else 3
    if not fewest <= len(written) <= 12:
        return None
    try:
        days = set(map(cells.day, written))
        swapped = sorted(date(day.year, day.day, day.month) for day in days)
    except (Refused, ValueError):
        return None
    if len(days) < fewest or any(b - a != timedelta(days=1) for a, b in pairwise(swapped)):
        return None
    return (
        f"Its dates seem to have the month first: they run on from {format_date(swapped[0])} that "
        "way, but are a month apart with the day first. Save them like 2026-03-27."
    )
