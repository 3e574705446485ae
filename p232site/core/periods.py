"""Settlement Days and their half-hour Settlement Periods (TIME-1)."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from p232site.core.errors import Refused
from p232site.core.london import end_of_day, format_date, london_date, start_of_day

PERIOD_LENGTH = timedelta(minutes=30)

GATE_CLOSURE_LEAD = timedelta(hours=1)

USUAL_PERIODS = 48


@lru_cache(maxsize=20_000)
def periods_in_day(day: date) -> int:
    """Return the day's number of periods: 48, or 46 or 50 on a day when the clocks change."""
    return (end_of_day(day) - start_of_day(day)) // PERIOD_LENGTH


class SettlementPeriod(NamedTuple):
    """One half hour of a Settlement Day. It compares and sorts like the pair `(day, number)`."""

    day: date
    number: int

    @classmethod
    def checked(cls, day: date, number: int) -> "SettlementPeriod":
        if not 1 <= number <= periods_in_day(day):
            raise Refused(
                f"{format_date(day)} has no period {number}: "
                f"its periods run from 1 to {periods_in_day(day)}."
            )
        return cls(day, number)

    @classmethod
    def containing(cls, moment: datetime) -> "SettlementPeriod":
        day = london_date(moment)
        return cls(day, (moment - start_of_day(day)) // PERIOD_LENGTH + 1)

    @classmethod
    def last_before(cls, end: datetime) -> "SettlementPeriod":
        """Return the last period that starts before `end`."""
        return cls.containing(end - timedelta.resolution)

    @property
    def start(self) -> datetime:
        return start_of_day(self.day) + (self.number - 1) * PERIOD_LENGTH

    @property
    def end(self) -> datetime:
        return self.start + PERIOD_LENGTH

    @property
    def gate_closure(self) -> datetime:
        return self.start - GATE_CLOSURE_LEAD

    def shifted(self, periods: int) -> "SettlementPeriod":
        return self.containing(self.start + periods * PERIOD_LENGTH)

    def __str__(self) -> str:
        return f"{format_date(self.day)} period {self.number}"


def periods_touched(start: datetime, end: datetime) -> Iterator[SettlementPeriod]:
    """Yield every period that overlaps the span from `start` up to, but not including, `end`."""
    if end <= start:
        return
    period = SettlementPeriod.containing(start)
    last = SettlementPeriod.last_before(end)
    while period <= last:
        yield period
        if period.number < periods_in_day(period.day):
            period = SettlementPeriod(period.day, period.number + 1)
        else:
            period = SettlementPeriod(period.day + timedelta(days=1), 1)


def describe_numbers(day: date, numbers: Sequence[int]) -> str:
    """Describe some of a day's period numbers, given in order, like `Periods 3 to 5, 9`."""
    if len(numbers) == periods_in_day(day):
        return "The whole day"
    firsts = [number for number in numbers if number - 1 not in numbers]
    lasts = [number for number in numbers if number + 1 not in numbers]
    runs = (f"{a}" if a == b else f"{a} to {b}" for a, b in zip(firsts, lasts, strict=True))
    return f"Period{'s' * (len(numbers) > 1)} {', '.join(runs)}"


def period_numbers(day: date, first: int | None, last: int | None) -> range:
    """Return the period numbers from `first` to `last`.

    With no `last`, return only `first`. With neither, return all the day's numbers.
    """
    if first is None:
        if last is not None:
            raise Refused("Give the first period as well as the last.")
        return range(1, periods_in_day(day) + 1)
    last = first if last is None else last
    if SettlementPeriod.checked(day, first) > SettlementPeriod.checked(day, last):
        raise Refused(f"On {format_date(day)}, the last period comes before the first.")
    return range(first, last + 1)
