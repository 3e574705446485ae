"""Periods to leave out of prices, as typed or as read from a file."""

from datetime import date

from p232site.core.errors import Refused
from p232site.core.periods import period_numbers
from p232site.files.tables import Column, Source, cells, read_table
from pricing.imbalance.models import Exclusion

_COLUMNS = [
    Column("Settlement Date", cells.day, "settlement day", "date", "day"),
    Column(
        "First period",
        cells.whole_number,
        *("from period", "first", "from", "settlement period", "period", "sp"),
        blank=None,
    ),
    Column("Last period", cells.whole_number, "to period", "last", "to", blank=None),
    Column("Reason", cells.Text(300), "why", "description"),
]


def new_exclusion(
    day: date, first_period: int | None, last_period: int | None, reason: str
) -> Exclusion:
    numbers = period_numbers(day, first_period, last_period)
    return Exclusion(day=day, first_period=numbers[0], last_period=numbers[-1], reason=reason)


def read_exclusions(source: Source) -> list[Exclusion]:
    """Read exclusions. Both period columns are required, or a typo would exclude whole days."""
    exclusions = []
    with read_table(source, _COLUMNS) as table:
        for row, *values in table:
            try:
                exclusions.append(new_exclusion(*values))
            except Refused as refusal:
                table.add_problem(row, str(refusal))
    return exclusions
