"""System Sell and Buy Prices, in each layout that they are published or kept in."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from p232site.core.errors import Refused
from p232site.core.london import format_date
from p232site.core.periods import USUAL_PERIODS, SettlementPeriod
from p232site.files.tables import PERIOD, Column, Document, cells, has_table
from p232site.files.tables.clocks import LONDON_TIME, clock_for
from p232site.files.tables.columns import DATE
from p232site.files.tables.headings import find_headings, heading_key
from p232site.files.tables.periods import Timing
from pricing.reference.readers.reading import Key, Reading, Value, opening_rows
from pricing.reference.readers.records import counted_records, sheet_of_records

SINGLE_PRICE_FROM = date(2015, 11, 5)  # when modification P305 made the two prices equal

_NOT_PRICES = r"\b(mpan|mprn|msid|meter ?(id|no|number|serial|point)|[kg]wh|bm[ _]?unit)\b"
_CLOCK = re.compile(r"(\d\d?):([03]0)(:00)?( ?[-–] ?\d\d?:\d\d)?")


class Prices(NamedTuple):
    sell: Decimal
    buy: Decimal


# Insights gives its working to many places. Settlement uses five.
published_price = replace(cells.price, rounds=True)

SELL = Column(
    "System Sell Price",
    published_price,
    *("ssp", "ssp price", "sell price", "price sell", "system sell", "sell", "excess balance"),
)
BUY = Column(
    "System Buy Price",
    published_price,
    *("sbp", "sbp price", "buy price", "price buy", "system buy", "buy"),
    "insufficient balance",
)
SINGLE = Column(
    "Price",
    published_price,
    *("system price", "imbalance price", "imbalance price amount", "single price"),
    *("system imbalance price", "single imbalance price", "energy imbalance price"),
    *("cash out price", "ssp sbp", "sbp ssp"),
)


_NAMED_SINGLE = Column(SINGLE.names[1], published_price, *SINGLE.names[2:])


def _side(cell: str) -> str:
    if side := {"excessbalance": "sell", "insufficientbalance": "buy"}.get(heading_key(cell)):
        return side
    raise Refused(f"{cells.quoted(cell)} is neither Excess balance nor Insufficient balance.")


CATEGORY = Column("Price category", _side)
ACTIVE = Column("Active flag", cells.yes_or_no, default=True)
DAY = Column(DATE.name, cells.day, *DATE.names)
BY_NUMBER = [
    Column(str(n), published_price, f"sp {n}", f"period {n}", f"p {n}", blank=None)
    if n <= USUAL_PERIODS
    else Column(str(n), published_price, f"sp {n}", f"period {n}", f"p {n}", default=None)
    for n in range(1, 51)
]


def read_system_prices(document: Document, reading: Reading) -> bool:
    sides = [side for side in (SELL, BUY) if has_table(document, [PERIOD, side])]
    if len(sides) == 2:
        _sell_and_buy(document, reading)
    elif sides:
        _one_side(document, reading, sides[0])
    elif has_table(document, [PERIOD, CATEGORY, SINGLE]):
        _row_for_each_side(document, reading)
    elif sheet := sheet_of_records(document, "HDR", "SYSTEM BUY SELL DATA"):
        headings = [DATE.name, PERIOD.name, SELL.name, BUY.name]
        _sell_and_buy(counted_records(document.name, sheet, "SSB", headings), reading)
    elif not _one_price_or_a_row_a_day(document, reading):
        return False
    if "createddatetime" in map(heading_key, reading.ignored):
        reading.indicative = True
        reading.notes.append("These are Insights prices, rounded here to five decimal places.")
    return True


def _one_price_or_a_row_a_day(document: Document, reading: Reading) -> bool:
    def may_guess(why: str) -> bool:
        return reading.may_guess(document, why, against=_NOT_PRICES)

    unnamed = "nothing in it says what its figures are"
    if has_table(document, [PERIOD, SINGLE]):
        named = has_table(document, [PERIOD, _NAMED_SINGLE])
        if not (named or may_guess("it does not say which price it gives")):
            return False
        _one_price(document, reading, SINGLE)
    elif has_table(document, [DAY, *BY_NUMBER]) and (_sides(document) or may_guess(unnamed)):
        _row_for_each_day(document, reading, BY_NUMBER, _numbered)
    elif (clocks := _clock_headings(document)) and (_sides(document) or may_guess(unnamed)):
        reading.must_be_told = bool(reading.guess)  # a meter's readings are laid out the same way
        columns = [Column(clock, published_price, blank=None) for clock in clocks]
        _row_for_each_day(document, reading, columns, _timed(document, clocks))
    else:
        return False
    return True


def _one_side(document: Document, reading: Reading, given: Column) -> None:
    _one_price(document, reading, given)
    if reading.values and min(reading.values)[0] < SINGLE_PRICE_FROM:
        lacking = cells.quoted((BUY if given is SELL else SELL).name)
        raise Refused(
            f"{document.name}: It has no column for {lacking}, and the two prices differed "
            f"before {format_date(SINGLE_PRICE_FROM)}."
        )


def _sell_and_buy(document: Document, reading: Reading) -> None:
    with reading.table(document, [PERIOD, SELL, BUY]) as table:
        periods, sell, buy = table.columns
        reading.keep_columns(table, periods, list(map(Prices, sell, buy)))


def _one_price(document: Document, reading: Reading, column: Column) -> None:
    with reading.table(document, [PERIOD, column]) as table:
        periods, prices = table.columns
        reading.keep_columns(table, periods, list(map(Prices, prices, prices)))
    reading.notes.append("Its one price is taken as both the sell and the buy price.")


def _row_for_each_side(document: Document, reading: Reading) -> None:
    """Read the B1770 report, which has one row for the sell price and one for the buy."""
    with reading.table(document, [PERIOD, CATEGORY, SINGLE, ACTIVE]) as table:
        sides = {side: replace(reading, values={}) for side in Prices._fields}
        for side, of_side in sides.items():
            rows = [(row, at, (price,)) for row, at, s, price, live in table if s == side and live]
            of_side.keep(table, rows)
        reading.skipped += len(table) - sum(len(side.values) for side in sides.values())
        if not table.problems:
            for problem in _pair(reading, sides["sell"].values, sides["buy"].values):
                table.add_problem(None, problem)
    reading.notes.append("Excess balance is taken as the sell price, and insufficient as the buy.")


def _pair(reading: Reading, sell: Mapping[Key, Value], buy: Mapping[Key, Value]) -> list[str]:
    reading.values = {at: Prices(*sell[at], *buy[at]) for at in sell if at in buy}
    return [
        f"{period} has no {'buy' if period in sell else 'sell'} price."
        for period in sorted(sell.keys() ^ buy.keys())[:50]
    ]


# A function that gives the period for a day and a column's position in its row.
_Placing = Callable[[date, int], SettlementPeriod]


def _numbered(day: date, place: int) -> SettlementPeriod:
    return SettlementPeriod.checked(day, place + 1)


def _clock_headings(document: Document) -> list[str]:
    """Return the headings of a day's 48 half hours, named by their starts or their ends, or []."""
    for row in (row for sheet in document.sheets for row in opening_rows(sheet)):
        clocks = [found for cell in row if (found := _CLOCK.fullmatch(cell))]
        halves = [(int(each[1]) * 2 + (each[2] == "30")) % USUAL_PERIODS for each in clocks]
        if halves in ([*range(USUAL_PERIODS)], [*range(1, USUAL_PERIODS), 0]):
            return [each[0] for each in clocks] if has_table(document, [DAY]) else []
    return []


def _timed(document: Document, clocks: list[str]) -> _Placing:
    """Map columns headed by times to periods. The first is always the half hour from midnight."""
    sheet = next(s for s in document.sheets if any(clocks[1] in row for row in opening_rows(s)))
    zones = find_headings(Document(document.name, [sheet]), [DAY]).qualifiers[DAY].zones
    timing = Timing(clock_for(zones) or LONDON_TIME)
    return lambda day, place: timing.period(str(day), f"{place // 2}:{place % 2 * 3}0")


def _sides(document: Document) -> list[Document]:
    """Return the sheets named for the sell and buy prices, as in a Best View workbook."""
    sheets = {heading_key(sheet.name): sheet for sheet in document.sheets}
    return [
        Document(f"{document.name}, sheet {sheet.name}", [sheet])
        for column in (SELL, BUY)
        for key, sheet in sheets.items()
        if key in map(heading_key, column.names)
    ]


def _row_for_each_day(
    document: Document, reading: Reading, columns: Sequence[Column], placing: _Placing
) -> None:
    """Read a row for each day and a column for each period. A lone table gives both prices."""
    if len(sides := _sides(document)) not in (0, 2):
        raise Refused(f"{document.name}: It needs one sheet named SSP and one named SBP.")
    prices = [_read_day_rows(side, reading, columns, placing) for side in sides or [document]]
    if problems := _pair(reading, prices[0], prices[-1]):
        raise Refused(*(f"{document.name}: {problem}" for problem in problems))
    reading.headings = {DAY.name: reading.headings[DAY.name]}
    reading.notes.append("It has a row for each day and a column for each period.")


def _read_day_rows(
    document: Document, reading: Reading, columns: Sequence[Column], placing: _Placing
) -> dict[Key, Value]:
    reading.values = {}
    with reading.table(document, [DAY, *columns]) as table:
        found: list[tuple[int, Key, Value]] = []
        for row, day, *prices in table:
            try:
                found += [
                    (row, placing(day, place), (price,))
                    for place, price in enumerate(prices)
                    if price is not None
                ]
            except Refused as refusal:
                table.add_problem(row, str(refusal))
        reading.keep(table, found)
    return reading.values
