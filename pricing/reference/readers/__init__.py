"""Reference files, recognised by their content. Nothing here needs Django or a database."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any

from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod
from p232site.files.tables import Source, cells, open_document
from pricing.reference.readers import calendars, market, prices, rates
from pricing.reference.readers.prices import Prices
from pricing.reference.readers.reading import Kind, Progress, Reading

__all__ = [
    "Kind",
    "Prices",
    "Reading",
    "read_bank_rates",
    "read_file",
    "read_files",
    "read_market_index",
    "read_prices",
    "read_rpi",
]

# In the order tried: a market index would also pass for a table with one price.
_READERS = {
    Kind.MARKET_INDEX: market.read_index,
    Kind.BM_UNITS: market.read_units,
    Kind.PAYMENT_CALENDAR: calendars.read_payment_calendar,
    Kind.PRICES: prices.read_system_prices,
    Kind.BANK_RATE: rates.read_rates,
    Kind.RPI: rates.read_price_index,
    Kind.BANK_HOLIDAYS: calendars.read_holidays,
}


def read_file(source: Source, *, name: str = "", progress: Progress = None) -> Reading:
    document = open_document(source, name=name)
    for kind, read in _READERS.items():
        reading = Reading(kind, document.name, progress=progress)
        if read(document, reading):
            if not reading.values:
                raise Refused(f"{document.name}: None of its rows can be used.", *reading.notes)
            return reading
    rows = (row for sheet in document.sheets for row in islice(sheet.rows(), 20))
    widest = max(
        ([cell.strip() for cell in row if cell.strip()] for row in rows), key=len, default=[]
    )
    if not widest:
        raise Refused(f"{document.name}: It holds no rows.")
    raise Refused(
        f"{document.name}: Its headings ({', '.join(map(cells.quoted, widest[:6]))}) are not those "
        "of system prices, a market index, BM Units, Bank Rate, RPI, bank holidays or a Payment "
        "Calendar. Prices need a Settlement Date, a Settlement Period, and either a Price or both "
        "a System Sell Price and a System Buy Price."
    )


def read_files(sources: Iterable[Source]) -> list[Reading]:
    """Every file's problems are reported together."""
    readings, problems = [], list[str]()
    for source in sources:
        try:
            readings.append(read_file(source))
        except Refused as refusal:
            problems += refusal.problems
    if problems:
        raise Refused(*problems)
    return readings


def read_prices(
    sources: Iterable[Source | Reading], *, needed: set[SettlementPeriod] | None = None
) -> dict[SettlementPeriod, Prices]:
    """Two downloads differ wherever Elexon revised a price, which matters only if it is needed."""
    return _together(sources, Kind.PRICES, needed)


def read_market_index(sources: Iterable[Source | Reading]) -> dict[SettlementPeriod, Fraction]:
    rows = _together(sources, Kind.MARKET_INDEX).items()
    return market.weighted_prices((day, number, *value) for (day, number, _), value in rows)


def read_bank_rates(source: Source | Reading) -> list[tuple[date, Decimal]]:
    """Each change and its rate in per cent, earliest first."""
    return sorted((day, rate) for (day,), (rate,) in _together([source], Kind.BANK_RATE).items())


def read_rpi(source: Source | Reading) -> dict[date, Decimal]:
    """By the first day of each month."""
    return {month: index for (month,), (index,) in _together([source], Kind.RPI).items()}


def _together(
    sources: Iterable[Source | Reading], kind: Kind, needed: set[Any] | None = None
) -> dict[Any, Any]:
    """With nothing to say which of two files is the later, they must agree."""
    readings = [s if isinstance(s, Reading) else read_file(s) for s in sources]
    values: dict[Any, Any] = {}
    for reading in readings:
        if reading.kind != kind:
            raise Refused(f"{reading.name}: It holds {reading.kind.label}, not {kind.label}.")
        shared = values.keys() & reading.values.keys()
        if needed is not None:
            shared &= needed
        if differing := [key for key in shared if values[key] != reading.values[key]]:
            first = min(differing)
            other = next(earlier.name for earlier in readings if first in earlier.values)
            raise Refused(
                f"{reading.name} and {other} disagree about {kind.item(first)} "
                f"({len(differing):,} in all). Give only the one that is right."
            )
        values |= reading.values
    return values
