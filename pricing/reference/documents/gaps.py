"""Naming the periods that a file lacks between its first day and its last."""

from collections import Counter
from collections.abc import Collection, Iterator
from datetime import date, timedelta
from operator import itemgetter

from p232site.core.london import end_of_day, start_of_day
from p232site.core.periods import PERIOD_LENGTH, SettlementPeriod, periods_in_day
from pricing.reference.readers.reading import BY_UNIT, Key, Kind, Reading

_GAPS_NAMED = 50
_UNITS_DESCRIBED = 10
_GAPS_OF_A_UNIT = 6


def gaps_in(reading: Reading) -> list[str]:
    if reading.kind not in (*BY_UNIT, Kind.PRICES, Kind.MARKET_INDEX):
        return []
    days = set(map(itemgetter(0), reading.values))
    first, last = min(days), max(days)
    if reading.kind in BY_UNIT:
        return _gaps_by_unit(reading, first, last)
    periods = reading.values if reading.kind is Kind.PRICES else {k[:2] for k in reading.values}
    return _shortened(list(_missing(periods, first, last)), _GAPS_NAMED, "gaps")


def _gaps_by_unit(reading: Reading, first: date, last: date) -> list[str]:
    whole = _periods_from(first, last)
    counts = Counter(dict.fromkeys(sorted(map(itemgetter(2), reading.incomplete)), 0))
    counts.update(map(itemgetter(2), reading.values))
    short = [unit for unit, count in counts.items() if count < whole]
    held = {unit: list[Key]() for unit in short[:_UNITS_DESCRIBED]}
    for day, number, unit in reading.values if held else ():
        if unit in held:
            held[unit].append((day, number))
    gaps = [
        f"{whole - len(periods):,} of the {whole:,} periods of {unit}: "
        + "; ".join(_shortened(list(_missing(periods, first, last)), _GAPS_OF_A_UNIT, "gaps"))
        for unit, periods in held.items()
    ]
    if others := short[_UNITS_DESCRIBED:]:
        gaps.append(f"periods of {', '.join(_shortened(others, _GAPS_NAMED, 'units'))}")
    return gaps


def _shortened(items: list[str], most: int, noun: str) -> list[str]:
    if len(items) <= most + 1:
        return items
    return [*items[: most - 1], f"{len(items) - most:,} more {noun}", items[-1]]


def _periods_from(first: date, last: date) -> int:
    return (end_of_day(last) - start_of_day(first)) // PERIOD_LENGTH


def _missing(periods: Collection[Key], first: date, last: date) -> Iterator[str]:
    """Describe each run of periods that is missing from the days `first` to `last`."""
    if _periods_from(first, last) == len(periods):
        return
    day, number = first, 1
    for period in [*sorted(periods), (last + timedelta(days=1), 1)]:
        if period != (day, number):
            ends = (SettlementPeriod(day, number), SettlementPeriod(*period).shifted(-1))
            yield " to ".join(map(str, dict.fromkeys(ends)))
        day, number = period[0], period[1] + 1
        if number > periods_in_day(day):
            day, number = day + timedelta(days=1), 1
