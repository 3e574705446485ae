import json
from argparse import ArgumentParser
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from p232site.core.business_days import BusinessCalendar
from p232site.core.commands import Command as BaseCommand
from p232site.core.commands import option
from p232site.core.errors import Refused
from p232site.files.tables import PERIOD, Column, Table, cells, read_table
from p232site.files.tables.documents import prefix_errors_with
from p232site.files.tables.previews import remarks
from pricing.reference.readers import Kind, read_bank_rates, read_file
from pricing.reference.readers.guesses import remarks_about
from pricing.rules import interest
from pricing.rules.compensation import HIGHEST_TLM, LOWEST_TLM, value_at_price

_COLUMNS = [
    Column("BM Unit", cells.code, "bm unit id", "bmu", "bmu id", "unit"),
    PERIOD,
    Column("Avoidable Cost", cells.money, "avoidable costs", "cost"),
    Column("Volume", cells.volume, "compensation volume"),
    Column("Price", cells.price, "single imbalance price", "imbalance price", "system price"),
    Column(
        "TLM",
        cells.ratio.between(LOWEST_TLM, HIGHEST_TLM),
        *("loss multiplier", "transmission loss multiplier"),
        default=None,
    ),
    Column("Initial Payment Date", cells.day, "ipd", default=None),
    # A determined schedule's CSV has these two columns where the sell and buy prices differed.
    Column("Buy price", cells.price, default=None),
    Column("Volume value", cells.money, default=None),
]


class Command(BaseCommand):
    help = "Work out a Black Start claim's net sum, its interest and what is payable, as JSON."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file",
            type=Path,
            metavar="FILE",
            help="bm_unit, settlement_date, settlement_period, avoidable_cost, volume_mwh and "
            "price; optionally tlm and initial_payment_date",
        )
        parser.add_argument("--rates", type=Path, metavar="FILE", help="the history of Bank Rate")
        parser.add_argument(
            "--paid-on", type=option(cells.day), metavar="DATE", help="the date of payment"
        )
        parser.add_argument(
            "--year-days",
            type=int,
            choices=[360, 365, 366],
            default=interest.DAYS_IN_YEAR,
            help="what the yearly rate is divided by (default: %(default)s)",
        )

    def handle(self, *args: Any, **options: Any) -> str:
        paid_on, rates_file = options["paid_on"], options["rates"]
        if bool(paid_on) != bool(rates_file):
            raise Refused("To work out interest, give both --rates and --paid-on.")
        with read_table(options["file"], _COLUMNS) as table:
            amounts, estimated = _read_amounts(table)
        self.remark(remarks(table.notes, table.ignored))
        if not paid_on:
            return _as_json(interest.payable(amounts, paid_on=date.min, rates=[]))
        history = read_file(rates_file, wanted=[Kind.BANK_RATE])
        rates = read_bank_rates(history)
        self.remark(remarks_about([history]))
        with prefix_errors_with(rates_file.name):
            result = interest.payable(amounts, paid_on, rates, options["year_days"])
        if stale := interest.staleness(rates, paid_on):
            self.stderr.write(f"Warning: {rates_file.name}: {stale}")
        for day, estimate in sorted(estimated.items()):
            self.stderr.write(f"The Initial Payment Date for {day} is estimated as {estimate}.")
        return _as_json(result)


def _read_amounts(table: Table) -> tuple[list[tuple[date, Decimal]], dict[date, date]]:
    """Return each line's Initial Payment Date and A − B, and the dates that were estimated."""
    amounts, estimated, first_rows = [], dict[date, date](), dict[object, int]()
    for row, unit, period, cost, volume, price, tlm, dated, buy_price, value in table:
        if (first := first_rows.setdefault((unit, period), row)) != row:
            table.add_problem(row, f"{unit} in {period} is already on row {first}.")
        if dated and dated < period.day:
            table.add_problem(row, "Its Initial Payment Date is before its Settlement Date.")
        if buy_price in (None, price):
            value = value_at_price(volume, price, tlm)
        elif value is None:
            table.add_problem(row, "With two prices B needs positions: give it as volume_value.")
            continue
        if not (dated or period.day in estimated):
            calendar = BusinessCalendar()
            estimated[period.day] = interest.estimated_initial_payment_date(period.day, calendar)
        amounts.append((dated or estimated[period.day], cost - value))
    return amounts, estimated


def _as_json(result: interest.Payable) -> str:
    return json.dumps(asdict(result), indent=2, default=str)
