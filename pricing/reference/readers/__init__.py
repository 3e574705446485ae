"""Reference files, recognised by their content. Nothing here needs Django or a database."""

from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from operator import itemgetter
from typing import Any

from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod
from p232site.files.tables import Source, cells, open_document
from pricing.reference.readers import calendars, market, prices, rates, volumes
from pricing.reference.readers.guesses import refusal_of
from pricing.reference.readers.prices import Prices
from pricing.reference.readers.reading import BY_UNIT, Kind, Progress, Reading
from pricing.reference.readers.unrecognised import why_unrecognised
from pricing.rules.volumes import Published, run_order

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
    "read_volumes",
]

ASKED_FOR = "daysAskedFor"  # the key under which a fetched file lists its days
UNITS_ASKED_FOR = "unitsAskedFor"

# The order matters: a market index file would also pass for a table with one price.
_READERS = {
    Kind.MARKET_INDEX: market.read_index,
    Kind.METERED_VOLUMES: volumes.read_metered,
    Kind.NOTIFICATIONS: volumes.read_notifications,
    Kind.BM_UNITS: market.read_units,
    Kind.PAYMENT_CALENDAR: calendars.read_payment_calendar,
    Kind.PRICES: prices.read_system_prices,
    Kind.BANK_RATE: rates.read_rates,
    Kind.RPI: rates.read_price_index,
    Kind.BANK_HOLIDAYS: calendars.read_holidays,
}


def read_file(
    source: Source,
    *,
    name: str = "",
    progress: Progress = None,
    told: Kind | None = None,
    wanted: Collection[Kind] = (),
) -> Reading:
    """Recognise a file's kind and read it. `told` is the kind that the user says it is.

    If the kind had to be guessed, the caller must check the result's `doubts`. `wanted` lists the
    kinds that the caller can use, so that a refusal says what the file lacks for those.
    """
    document = open_document(source, name=name)
    for kind, read in _READERS.items():
        reading = Reading(kind, document.name, progress=progress, told=told)
        try:
            if not read(document, reading):
                continue
        except Refused as refusal:
            doubted = [refusal_of(reading, reading.doubts)] if reading.doubts else []
            raise Refused(*doubted, *refusal.problems) from refusal
        if not reading.values:
            raise Refused(f"{document.name}: None of its rows can be used.", *reading.notes)
        for sheet in (each for each in document.sheets if each.name == ASKED_FOR):
            reading.asked_for = [cells.day(row[0]) for row in islice(sheet.rows(), 1, None)]
        for sheet in (each for each in document.sheets if each.name == UNITS_ASKED_FOR):
            _note_silent_units(reading, [row[0] for row in islice(sheet.rows(), 1, None)])
        return reading
    raise Refused(f"{document.name}: {why_unrecognised(document, [told] if told else wanted)}")


def _note_silent_units(reading: Reading, units: list[str]) -> None:
    answered = {key[2] for keys in (reading.values, reading.incomplete) for key in keys}
    if silent := [unit for unit in units if unit not in answered]:
        reading.notes.append(f"Insights had nothing for {', '.join(silent)}.")


def read_files(
    sources: Iterable[Source], *, told: Kind | None = None, wanted: Collection[Kind] = ()
) -> list[Reading]:
    """Read each file, and raise the problems of all of them together."""
    readings, problems = [], list[str]()
    for source in sources:
        try:
            readings.append(read_file(source, told=told, wanted=wanted))
        except Refused as refusal:
            problems += refusal.problems
    if problems:
        raise Refused(*problems)
    return readings


def read_prices(
    sources: Iterable[Source | Reading], *, needed: set[SettlementPeriod] | None = None
) -> dict[SettlementPeriod, Prices]:
    """Merge price files. Elexon revises prices, so files need agree only on `needed` periods."""
    return _merged(sources, Kind.PRICES, needed)


def read_market_index(sources: Iterable[Source | Reading]) -> dict[SettlementPeriod, Fraction]:
    rows = _merged(sources, Kind.MARKET_INDEX).items()
    return market.weighted_prices((day, number, *value) for (day, number, _), value in rows)


def read_bank_rates(source: Source | Reading) -> list[tuple[date, Decimal]]:
    """Return each change of Bank Rate as its date and rate in per cent, earliest first."""
    return sorted((day, rate) for (day,), (rate,) in _merged([source], Kind.BANK_RATE).items())


def read_rpi(source: Source | Reading) -> dict[date, Decimal]:
    """Return the Retail Prices Index, keyed by the first day of each month."""
    return {month: index for (month,), (index,) in _merged([source], Kind.RPI).items()}


def read_volumes(sources: Iterable[Source | Reading]) -> dict[tuple[str, date, int], Published]:
    """Return metered and notified volumes, keyed and sorted by unit, day and period."""
    readings = [_as_one_of(BY_UNIT, source) for source in sources]
    notifications = [each for each in readings if each.kind is Kind.NOTIFICATIONS]
    notified, metered = _merged(notifications, Kind.NOTIFICATIONS), dict[Any, Any]()
    for reading in (each for each in readings if each.kind is Kind.METERED_VOLUMES):
        for key, (volume, run) in reading.values.items():
            known, known_run = metered.setdefault(key, (volume, run))
            if run_order(run) > run_order(known_run):
                metered[key] = volume, run
            elif run == known_run and volume != known:
                raise Refused(
                    f"{reading.name} and an earlier file disagree about {reading.kind.item(key)}. "
                    "Give only the one that is right."
                )
    keys = set[Any]().union(metered, notified, *(each.incomplete for each in readings))
    return {
        (key[2], key[0], key[1]): Published._make(
            [*metered.get(key, (None, "")), *notified.get(key, [None])]
        )
        for key in sorted(keys, key=itemgetter(2, 0, 1))
    }


def _as_one_of(kinds: Collection[Kind], source: Source | Reading) -> Reading:
    """Read a file, and refuse it unless it holds one of `kinds` with no evidence against that."""
    reading = source if isinstance(source, Reading) else read_file(source, wanted=kinds)
    if reading.kind not in kinds:
        wanted = " or ".join(kind.label for kind in kinds)
        raise Refused(f"{reading.name}: It holds {reading.kind.label}, not {wanted}.")
    if reading.doubts:
        raise Refused(refusal_of(reading, reading.doubts, "Use a published file in its place."))
    return reading


def _merged(
    sources: Iterable[Source | Reading], kind: Kind, needed: set[Any] | None = None
) -> dict[Any, Any]:
    """Merge files of one kind. They must agree, since nothing says which is the later."""
    readings = [_as_one_of([kind], source) for source in sources]
    values: dict[Any, Any] = {}
    for reading in readings:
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
