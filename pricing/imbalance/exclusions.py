"""Periods that the System Operator says were not normal operation (REQ 1.2; PRICE-2)."""

from collections.abc import Sequence
from datetime import date, datetime
from uuid import UUID

from p232site.accounts.models import User
from p232site.accounts.roles import require_role
from p232site.audit import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.files.tables import Column, Source, cells, read_table
from p232site.market.instructions import RECORDERS
from p232site.market.periods import period_numbers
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
    """Both period columns must be there, or a misspelt heading would leave out whole days."""
    exclusions = []
    with read_table(source, _COLUMNS) as table:
        for row, *values in table:
            try:
                exclusions.append(new_exclusion(*values))
            except Refused as refusal:
                table.add_problem(row, str(refusal))
    return exclusions


@change
def record_exclusions(
    *, exclusions: Sequence[Exclusion], by: User, now: datetime
) -> list[Exclusion]:
    """Return those that were new."""
    require_role(by, *RECORDERS)
    added = not_on_record(exclusions)
    for exclusion in added:
        exclusion.save()
        details = {"periods": str(exclusion), "reason": exclusion.reason}
        trail.record("exclusion.recorded", subject=exclusion, by=by, at=now, **details)
    return added


def not_on_record(exclusions: Sequence[Exclusion]) -> list[Exclusion]:
    known = {(each.day, each.numbers) for each in Exclusion.objects.all()}
    unknown = []
    for exclusion in exclusions:
        if (identity := (exclusion.day, exclusion.numbers)) not in known:
            known.add(identity)
            unknown.append(exclusion)
    return unknown


@change
def remove_exclusion(*, exclusion_id: UUID, reason: str, by: User, now: datetime) -> None:
    require_role(by, *RECORDERS)
    exclusion = Exclusion.objects.filter(pk=exclusion_id).first()
    if exclusion is None:
        raise Refused("That exclusion has already been removed.")
    details = {"periods": str(exclusion), "reason": reason}
    trail.record("exclusion.removed", subject=exclusion, by=by, at=now, **details)
    exclusion.delete()
