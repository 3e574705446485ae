"""Input files: the Elexon Portal's real prices if they are present, and generated files."""

import random
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import count, islice, product
from pathlib import Path

from benchmarks.scratch import ROOT
from p232site.core.periods import SettlementPeriod, periods_in_day
from p232site.files.tables import csv_bytes, xlsx_bytes

PORTAL_FILE = ROOT.parent / "shared/data/prices/portal_sspsbpniv_2019-01_2025-06.csv"
PORTAL_ROWS = 112_510

_PRICE_HEADINGS = ["Settlement Date", "Settlement Period", "System Sell Price", "System Buy Price"]
_SCHEDULE_HEADINGS = ["BM Unit", "Settlement Date", "Settlement Period", "Fuel", "Electricity"]
_SCHEDULE_HEADINGS += ["Standby", "Lost revenue", "Other", "Savings", "Volume"]

chance = random.Random(232)  # noqa: S311


def amount(least: int, most: int, places: int = 2) -> Decimal:
    return Decimal(chance.randint(least * 10**places, most * 10**places)).scaleb(-places)


def write_prices(path: Path, rows: int = PORTAL_ROWS) -> Path:
    write = xlsx_bytes if path.suffix == ".xlsx" else csv_bytes
    path.write_bytes(write(_PRICE_HEADINGS, islice(_prices(), rows)))
    return path


def week_of(units: int) -> Iterator[tuple[str, str, int]]:
    """Yield each unit, day and period of a week."""
    days = [f"2025-01-0{day}" for day in range(1, 8)]
    return product([f"T_BENCH-{unit:04}" for unit in range(units)], days, range(1, 49))


def write_volumes(path: Path, units: int) -> Path:
    with path.open("w") as file:
        file.write("BM Unit,Settlement Date,Settlement Period,Run,Metered volume\n")
        for unit, day, period in week_of(units):
            file.write(f"{unit},{day},{period},SF,{chance.uniform(-50, 300):.3f}\n")
    return path


def schedule_file(instructed: Mapping[str, Sequence[SettlementPeriod]]) -> bytes:
    """Return a schedule CSV of random figures, since repeated figures are quicker to parse."""
    rows = (
        (code, *period, amount(0, 50_000), *(amount(0, 2000) for _ in range(5)), amount(0, 200, 3))
        for code, periods in instructed.items()
        for period in periods
    )
    return csv_bytes(_SCHEDULE_HEADINGS, rows)


def plausible_schedule_file(instructed: Mapping[str, Sequence[SettlementPeriod]]) -> bytes:
    """Return a schedule CSV whose figures vary too little to raise a warning."""
    rows = (
        (code, *at, amount(8000, 9900), *(amount(400, 500) for _ in range(5)), amount(100, 120, 3))
        for code, periods in instructed.items()
        for at in periods
    )
    return csv_bytes(_SCHEDULE_HEADINGS, rows)


def _prices() -> Iterator[tuple[date, int, Decimal, Decimal]]:
    for day in (date(2019, 1, 1) + timedelta(days) for days in count()):
        for period in range(1, periods_in_day(day) + 1):
            price = amount(-50, 400)
            yield day, period, price, price
