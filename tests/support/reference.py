"""Made-up reference data, loaded as the secretariat would load it."""

from datetime import date
from decimal import Decimal

from django.utils import timezone

from p232site.core.periods import periods_in_day
from p232site.files.tables import csv_bytes, open_document
from pricing.reference.actions.loading import load_files

PRICE_HEADINGS = [
    "Settlement Date",
    "Settlement Period",
    "System Sell Price (£/MWh)",
    "System Buy Price (£/MWh)",
]
DAY = date(2024, 4, 15)


def price_rows(day=DAY, sell="50", buy=None):
    numbers = range(1, periods_in_day(day) + 1)
    return [[day, number, Decimal(sell), Decimal(buy or sell)] for number in numbers]


def price_file(rows=None, *, insights=False):
    rows = rows or price_rows()
    if insights:
        return csv_bytes([*PRICE_HEADINGS, "CreatedDateTime"], [[*row, "x"] for row in rows])
    return csv_bytes(PRICE_HEADINGS, rows)


def load(*contents, name="example.csv"):
    """Load files given as bytes, and return their reports."""
    documents = [open_document(content, name=name) for content in contents]
    return load_files(documents, by=None, now=timezone.now())


def counts(report):
    return report["added"], report["revised"], report["unchanged"], report["skipped"]


def register(unit, party, *, name=None, effective_from=""):
    """Load a register in which this Party, by this name, leads the unit."""
    row = f"{unit.code},{party.code},{name or party.name},{effective_from}"
    return load(f"BM Unit ID,Party ID,Party Name,Effective From\n{row}\n".encode())


def publish(event, unit, *, metered=(), notified=(), run="SF"):
    """Elexon's volumes for a unit's periods, from the event's first."""
    for heading, volumes in {"Metered volume": metered, "Notified volume": notified}.items():
        rows = [[unit, *event.first_period.shifted(at), run, mwh] for at, mwh in enumerate(volumes)]
        if rows:
            load(csv_bytes(["BM Unit", "Date", "Period", "Run", heading], rows))
