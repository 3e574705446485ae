from argparse import ArgumentParser
from typing import Any

from p232site.core.business_days import BusinessCalendar
from p232site.core.commands import Command as BaseCommand
from p232site.core.errors import Refused
from p232site.core.typed import typed_date
from pricing.rules.deadlines import black_start_deadline, fuel_security_deadline

_YEARS = range(2001, 2100)


class Command(BaseCommand):
    help = "Print the date on which claims close, for an event that ended on DATE."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=["black-start", "fuel-security"])
        parser.add_argument("ended", metavar="DATE", help="the Settlement Day of its last period")
        parser.add_argument(
            "--holiday",
            action="append",
            default=[],
            metavar="DATE",
            help="a bank holiday that is not in the built-in list; may be repeated",
        )

    def handle(self, *, kind: str, ended: str, holiday: list[str], **options: Any) -> str:
        last_day = typed_date(ended)
        if last_day.year not in _YEARS:
            raise Refused(f"Check the year of {ended}: it is not between 2001 and 2099.")
        if kind == "fuel-security":
            return fuel_security_deadline(last_day).isoformat()
        calendar = BusinessCalendar({typed_date(day): False for day in holiday})
        return black_start_deadline(last_day, calendar).isoformat()
