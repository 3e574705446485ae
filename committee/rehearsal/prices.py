"""Prices and rates for the rehearsal, and event dates that they can support."""

import math
import random
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from p232site.core.errors import Refused
from p232site.core.london import london_date, start_of_day
from p232site.core.periods import SettlementPeriod, periods_in_day, periods_touched
from p232site.files.tables import csv_bytes, open_document
from pricing.reference.actions.loading import load_files, load_prices, load_readings
from pricing.reference.readers import Kind, read_files
from pricing.rules.single_price import USUAL_DAYS, is_clock_change

_SOURCE = "Generated for the rehearsal"
_DAY = timedelta(days=1)
_OPEN_EVENT_AGE = 9 * _DAY
_BETWEEN_EVENTS = 140 * _DAY
_GENERATED_HISTORY = 200 * _DAY


class EventDays(NamedTuple):
    past: date
    open: date


def load_rehearsal_prices(files: Sequence[Path], *, now: datetime) -> EventDays:
    """Load the files, or generated prices if there are none, and date the events to fit."""
    today = london_date(now)
    _load_rates(now)
    if files:
        readings = read_files(files)
        load_readings(readings=readings, by=None, now=now)
        priced = {key for each in readings if each.kind == Kind.PRICES for key in each.values}
    else:
        generated = _generate(today - _GENERATED_HISTORY, today)
        load_prices(generated, source=_SOURCE, by=None, now=now)
        _load_market_index(generated, now)
        priced = set(generated)
    counts = Counter(day for day, _ in priced)
    whole_days = {day for day, count in counts.items() if count == periods_in_day(day)}
    return _fit_events(whole_days, latest=today - _OPEN_EVENT_AGE)


def _fit_events(whole_days: set[date], *, latest: date) -> EventDays:
    for day_before in sorted((day for day in whole_days if day < latest), reverse=True):
        usable, day = [], day_before
        while day in whole_days:
            if not is_clock_change(day):
                usable.append(day)
            day -= _DAY
        # One extra day is needed, since the open event's price leaves out the past event's day.
        if len(usable) > USUAL_DAYS:
            earliest = usable[-USUAL_DAYS] + _DAY
            return EventDays(max(earliest, day_before - _BETWEEN_EVENTS), day_before + _DAY)
    raise Refused(
        f"The rehearsal needs system prices for {USUAL_DAYS + 1} whole days in a row, besides any "
        f"clock-change day, ending before {latest}. The files do not have that many."
    )


def _generate(first: date, until: date) -> dict[SettlementPeriod, tuple[Decimal, Decimal]]:
    """Generate prices with cheap nights, a morning peak, a higher evening peak and some noise."""
    noise = random.Random(232)  # noqa: S311
    prices = {}
    for period in periods_touched(start_of_day(first), start_of_day(until)):
        peaks = sum(
            height * math.exp(-(((period.number - centre) / width) ** 2))
            for centre, width, height in [(17, 5, 2400), (26, 9, 1100), (36, 4.5, 5200)]
        )
        pence = 5800 + round(peaks) + noise.randint(-1800, 1800)
        prices[period] = (Decimal(pence).scaleb(-2),) * 2
    return prices


def _load_market_index(
    prices: Mapping[SettlementPeriod, tuple[Decimal, Decimal]], now: datetime
) -> None:
    headings = ["Date", "Period", "Market Index Data Provider", "Volume", "Market Index Price"]
    rows = ([*period, "REHEARSAL", 1000, sell - 4] for period, (sell, _) in prices.items())
    _load_table(headings, rows, now)


def _load_rates(now: datetime) -> None:
    # Bank Rate is stated again today, or each payment would warn that its history is out of date.
    # Each row is a load of its own, so that a real history loaded later can fill the years between.
    for day in (date(1970, 1, 1), london_date(now)):
        _load_table(["Date Changed", "Rate"], [[day, 4]], now)
    years = range(2005, now.year + 1)
    _load_table(["Month", "RPI"], [[date(y, 3, 1), 190 + 10 * (y - 2005)] for y in years], now)


def _load_table(headings: Sequence[str], rows: Iterable[Sequence[object]], now: datetime) -> None:
    load_files([open_document(csv_bytes(headings, rows), name=_SOURCE)], by=None, now=now)
