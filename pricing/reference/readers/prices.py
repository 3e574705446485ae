"""System Sell and Buy Prices, in each layout that they are published or kept in."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from p232site.core.errors import Refused
from p232site.core.periods import USUAL_PERIODS, SettlementPeriod
from p232site.files.tables import PERIOD, Column, Document, Sheet, cells, has_table
from p232site.files.tables.columns import DATE
from p232site.files.tables.headings import heading_key
from pricing.reference.readers.reading import Key, Reading, Value, opening_rows, with_headings


class Prices(NamedTuple):
    sell: Decimal
    buy: Decimal


# Insights gives its working to many places. Settlement uses five.
published_price = replace(cells.price, rounds=True)

SELL = Column(
    "System Sell Price",
    published_price,
    *("ssp", "ssp price", "sell price", "price sell", "system sell", "sell"),
)
BUY = Column(
    "System Buy Price",
    published_price,
    *("sbp", "sbp price", "buy price", "price buy", "system buy", "buy"),
)
SINGLE = Column(
    "Price",
    published_price,
    *("system price", "imbalance price", "imbalance price amount", "single price"),
    *("system imbalance price", "single imbalance price", "energy imbalance price"),
    *("cash out price", "ssp sbp", "sbp ssp"),
)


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
    if has_table(document, [PERIOD, SELL]) or has_table(document, [PERIOD, BUY]):
        _sell_and_buy(document, reading)
    elif has_table(document, [PERIOD, CATEGORY, SINGLE]):
        _row_for_each_side(document, reading)
    elif has_table(document, [PERIOD, SINGLE]):
        _one_price(document, reading)
    elif sheet := next(filter(_has_header_record, document.sheets), None):
        _sell_and_buy(_counted_records(document.name, sheet), reading)
    elif has_table(document, [DAY, *BY_NUMBER]):
        _row_for_each_day(document, reading)
    else:
        return False
    if "createddatetime" in map(heading_key, reading.ignored):
        reading.indicative = True
        reading.notes.append("These are Insights prices, rounded here to five decimal places.")
    return True


def _sell_and_buy(document: Document, reading: Reading) -> None:
    with reading.table(document, [PERIOD, SELL, BUY]) as table:
        periods, sell, buy = table.columns
        reading.keep_columns(table, periods, list(map(Prices, sell, buy)))


def _one_price(document: Document, reading: Reading) -> None:
    with reading.table(document, [PERIOD, SINGLE]) as table:
        periods, prices = table.columns
        reading.keep_columns(table, periods, list(map(Prices, prices, prices)))
    reading.notes.append("Its one price is taken as both the sell and the buy price.")


def _row_for_each_side(document: Document, reading: Reading) -> None:
    """The B1770 report."""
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


def _pair(reading: Reading, sell: dict[Key, Value], buy: dict[Key, Value]) -> list[str]:
    reading.values = {at: Prices(*sell[at], *buy[at]) for at in sell if at in buy}
    return [
        f"{period} has no {'buy' if period in sell else 'sell'} price."
        for period in sorted(sell.keys() ^ buy.keys())[:50]
    ]


def _has_header_record(sheet: Sheet) -> bool:
    return any(row[:2] == ["HDR", "SYSTEM BUY SELL DATA"] for row in opening_rows(sheet))


def _counted_records(name: str, sheet: Sheet) -> Document:
    """HDR, then an SSB record for each period, then FTR and their count."""
    count, closed = 0, False
    for number, row in enumerate(sheet.rows(), 1):
        tag, stated = (cell.strip().upper() for cell in [*row, "", ""][:2])
        if tag == "SSB":
            count, closed = count + 1, False
        elif tag == "FTR":
            if stated.removesuffix(".0") != str(count):
                raise Refused(
                    f"{name}, row {number}: FTR counts {cells.quoted(stated)} records, "
                    f"but there are {count:,}. Download the file again."
                )
            count, closed = 0, True
    if not closed:
        raise Refused(f"{name}: It has no FTR row at its end, so it may have been cut short.")
    headings = ["", DATE.name, PERIOD.name, SELL.name, BUY.name]
    records = with_headings(sheet, headings, lambda row: row[0].strip().upper() == "SSB")
    return Document(name, [records])


def _row_for_each_day(document: Document, reading: Reading) -> None:
    """Best View has a sheet for each side. A table on its own gives both."""
    sheets = {heading_key(sheet.name): sheet for sheet in document.sheets}
    sides = [
        Document(f"{document.name}, sheet {sheet.name}", [sheet])
        for column in (SELL, BUY)
        for key, sheet in sheets.items()
        if key in map(heading_key, column.names)
    ]
    if len(sides) not in (0, 2):
        raise Refused(f"{document.name}: It needs one sheet named SSP and one named SBP.")
    prices = [_across(side, reading) for side in sides or [document]]
    if problems := _pair(reading, prices[0], prices[-1]):
        raise Refused(*(f"{document.name}: {problem}" for problem in problems))
    reading.headings = {DAY.name: reading.headings[DAY.name]}
    reading.notes.append("It has a row for each day and a column for each period.")


def _across(document: Document, reading: Reading) -> dict[Key, Value]:
    reading.values = {}
    with reading.table(document, [DAY, *BY_NUMBER]) as table:
        found: list[tuple[int, Key, Value]] = []
        for row, day, *prices in table:
            try:
                found += [
                    (row, SettlementPeriod.checked(day, number), (price,))
                    for number, price in enumerate(prices, 1)
                    if price is not None
                ]
            except Refused as refusal:
                table.add_problem(row, str(refusal))
        reading.keep(table, found)
    return reading.values
