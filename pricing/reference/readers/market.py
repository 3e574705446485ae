"""The market index and the register of BM Units."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod
from p232site.files.tables import PERIOD, Column, Document, cells, has_table
from p232site.files.tables.columns import DATE, NUMBER
from p232site.files.tables.headings import heading_key
from p232site.market.rules.fuel_types import fuel_code
from p232site.market.rules.loss_zones import Registered, placings_of
from pricing.reference.readers.prices import published_price
from pricing.reference.readers.reading import Key, Reading, Value
from pricing.reference.readers.records import counted_records, sheet_of_records

_PROVIDER_NAMES = (
    "market index data provider id",
    "market index data provider",
    "provider",
    "midp",
)
PROVIDER = Column("Data provider", cells.code, *_PROVIDER_NAMES, default="")
INDEX_PRICE = Column("Market Index Price", published_price, "mip", "mid price", "price")
INDEX_VOLUME = Column(
    "Market Index Volume", replace(cells.volume, minimum=0, rounds=True), "miv", "volume"
)
_INDEX_SIGN = Column("Market Index Price", str, "mip", "mid price", *PROVIDER.names)

_capacity = replace(cells.megawatts, rounds=True)
UNIT = Column(
    "BM Unit ID", cells.code, "elexon bm unit", "bmu id", "bm unit", "bmu", "unit id", blank=None
)
PARTY = Column(
    "Party ID",
    lambda cell: cells.Text(20)(cell.upper()),
    *("lead party id", "bsc party id", "party code", "lead party", "party"),
    blank=None,
)
UNIT_COLUMNS = [
    UNIT,
    Column("BM Unit name", cells.text, "bmu name", "unit name", "name", default=None),
    PARTY,
    Column("Party name", cells.text, "lead party name", "lead party", default=None),
    Column("Generation Capacity", _capacity, "gc", default=None),
    Column("Demand Capacity", _capacity, "dc", default=None),
    Column("Fuel type", lambda cell: fuel_code(cells.Text(30)(cell)), default=None),
    Column("Effective From", str, "effective from date", "effective date", default=None),
]


def _loss_factor(cell: str) -> Decimal | None:
    try:
        return cells.number(cell)
    except Refused:
        return None  # it only helps to find a zone, which can be asked for


_PLACING_COLUMNS = [
    Column("GSP Group", str.upper, "gsp group id", default=""),
    Column("Loss factor", _loss_factor, "transmission loss factor", "tlf", default=None),
    Column(
        "Production or consumption",
        str.upper,
        *("prod cons status", "p c status", "production or consumption flag"),
        default="",
    ),
]


def read_index(document: Document, reading: Reading) -> bool:
    if sheet := sheet_of_records(document, "MID"):
        headings = [PROVIDER.name, DATE.name, PERIOD.name, INDEX_PRICE.name, INDEX_VOLUME.name]
        document = counted_records(document.name, sheet, "MID", headings)
    told = reading.told is reading.kind and has_table(document, [PERIOD, INDEX_PRICE, INDEX_VOLUME])
    if not (told or has_table(document, [PERIOD, _INDEX_SIGN])):
        return False
    with reading.table(document, [PERIOD, PROVIDER, INDEX_PRICE, INDEX_VOLUME]) as table:
        periods, providers, prices, volumes = table.columns
        keys = [(*period, provider) for period, provider in zip(periods, providers, strict=True)]
        reading.keep_columns(table, keys, list(zip(prices, volumes, strict=True)))
    reading.indicative = heading_key(reading.headings.get(PROVIDER.name, "")) == "dataprovider"
    return True


def weighted_prices(
    rows: Iterable[tuple[date, int, Decimal, Decimal]],
) -> dict[SettlementPeriod, Fraction]:
    """Return each period's volume-weighted mean price (ACCESS-3), omitting any with no volume."""
    values: dict[SettlementPeriod, Decimal] = defaultdict(Decimal)
    volumes: dict[SettlementPeriod, Decimal] = defaultdict(Decimal)
    for day, number, price, volume in rows:
        if volume:
            period = SettlementPeriod(day, number)
            values[period] += price * volume
            volumes[period] += volume
    return {period: Fraction(values[period]) / Fraction(volumes[period]) for period in values}


def read_units(document: Document, reading: Reading) -> bool:
    if not has_table(document, [UNIT, PARTY]):
        return False
    by_period = has_table(document, [DATE, NUMBER])
    if by_period and not reading.may_guess(document, "a register has no Settlement Periods"):
        return False
    with reading.table(document, [*UNIT_COLUMNS, *_PLACING_COLUMNS]) as table:
        names: dict[str, tuple[str, int]] = {}
        units: list[tuple[int, Key, Value]] = []
        undated: list[str] = []
        for row, code, name, party, party_name, *details, since, _, _, _ in table:
            if code and not party:
                table.add_problem(row, f"{code} has no Party ID.")
            elif code:
                units.append((row, (code,), (name, party, party_name, *details)))
                if since:
                    _note_effective_from(reading, code, since, undated)
                if party_name and names.setdefault(party, (party_name, row))[0] != party_name:
                    first = f"{table.row_word} {names[party][1]}"
                    table.add_problem(row, f"The Party {party} has another name in {first}.")
        reading.skip(len(table) - len(units), "Rows with no BM Unit ID")
        reading.keep(table, units)
        placings = placings_of(list(map(Registered, *table.columns[len(UNIT_COLUMNS) :])))
        reading.placings = dict(zip(table.columns[0], placings, strict=True))
    if undated:
        reading.notes.append(
            f"Effective From is not a date for {len(undated):,} of the units, starting with "
            f"{undated[0]}. A change in their Lead Party is dated today."
        )
    return True


def _note_effective_from(reading: Reading, code: str, written: str, undated: list[str]) -> None:
    """Record a unit's Effective From date. An unreadable one goes in `undated`, and is no error."""
    try:
        reading.effective_from[code,] = cells.day(written)
    except Refused:
        undated.append(code)
