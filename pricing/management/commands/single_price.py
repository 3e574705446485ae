import re
from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any

from p232site.core.commands import Command as BaseCommand
from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod, period_numbers
from p232site.core.typed import typed_date, typed_number
from pricing.reference.readers import Kind, read_files, read_prices
from pricing.reference.readers.guesses import remarks_about
from pricing.rules import single_price as rules

_EXCLUSION = re.compile(r"([^:]+)(?::(\d{1,3})(?:-(\d{1,3}))?)?", re.ASCII)


class Command(BaseCommand):
    help = "Work out the Single Imbalance Price (T1.7) from files of system prices, as CSV."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="system prices")
        parser.add_argument("--start", required=True, metavar="DATE", help="the event's first day")
        parser.add_argument("--day", metavar="DATE", help="the day to price (default: the first)")
        parser.add_argument(
            "--exclude",
            action="append",
            default=[],
            metavar="DATE[:FIRST[-LAST]]",
            help="leave out a day, or some of its periods; may be repeated",
        )
        parser.add_argument(
            "--days",
            type=int,
            default=rules.USUAL_DAYS,
            metavar="N",
            help="how many days to average (default: %(default)s)",
        )
        parser.add_argument(
            "--method",
            choices=[average.value for average in rules.Average],
            default="mean",
            help="the average to take (default: %(default)s)",
        )
        parser.add_argument(
            "--trim",
            type=int,
            default=rules.USUAL_TRIM,
            metavar="PERCENT",
            help="the share of days a trimmed mean drops, half at each end (default: %(default)s)",
        )
        parser.add_argument("--multiplier", default="1", metavar="N", help="for indexation")

    def handle(self, *args: Any, **options: Any) -> str:
        start = _read_day(options["start"])
        day = _read_day(options["day"]) if options["day"] else start
        if day < start:
            raise Refused(f"--day {day} is before the event starts, on {start}.")
        average, multiplier = rules.Average(options["method"]), typed_number(options["multiplier"])
        method = rules.Method(average, options["days"], multiplier, options["trim"])
        excluded = {period for text in options["exclude"] for period in _read_exclusion(text)}
        window = rules.choose_days(start, method.days, excluded)
        needed = {SettlementPeriod(each, n) for n, days in window.items() for each in days}
        readings = read_files(options["files"], wanted=[Kind.PRICES])
        system_prices = read_prices(readings, needed=needed)
        prices = [
            rules.single_price(each, method) for each in rules.take_samples(window, system_prices)
        ]
        self.remark(remarks_about(readings))
        numbers = enumerate(rules.price_numbers(day), start=1)
        return "\n".join(["settlement_period,price", *(f"{p},{prices[n - 1]}" for p, n in numbers)])


def _read_day(text: str) -> date:
    day = typed_date(text)
    if not 2001 <= day.year <= 2099:
        raise Refused(f"Check the year in “{text}”: it is not between 2001 and 2099.")
    return day


def _read_exclusion(text: str) -> list[SettlementPeriod]:
    parts = _EXCLUSION.fullmatch(text)
    if parts is None:
        raise Refused(f"Write --exclude like 2019-08-09 or 2019-08-09:34-37, not “{text}”.")
    day = _read_day(parts[1])
    first, last = (int(part) if part else None for part in parts.group(2, 3))
    return [SettlementPeriod(day, number) for number in period_numbers(day, first, last)]
