"""A claim's figures in one shape, whether they are a schedule or Fuel Security's nine headings."""

from dataclasses import dataclass
from decimal import Decimal
from operator import itemgetter

from claims.models import Claim
from claims.schedules.lines import FIGURES, HEADINGS, Line
from claims.schedules.models import Schedule
from claims.schedules.store import read_lines
from committee.casework.reckoning import SAVINGS, VOLUME, Table

EVERYTHING = "everything"


@dataclass(frozen=True)
class Subject:
    """What an adjustment can be about."""

    label: str
    figures: tuple[str, ...]


def subjects_of(claim: Claim) -> dict[str, Subject]:
    costs = tuple(heading.name for heading in HEADINGS if heading.name != SAVINGS)
    return {
        **{heading.name: Subject(heading.label, (heading.name,)) for heading in HEADINGS},
        "costs": Subject("All costs, before savings", costs),
        VOLUME: Subject("Volume", (VOLUME,)),
        EVERYTHING: Subject("Costs, savings and volume", FIGURES),
    }


def table_of(lines: list[Line]) -> Table:
    return {line[:3]: dict(zip(FIGURES, line[3:-1], strict=True)) for line in lines}


def lines_of(table: Table, like: list[Line]) -> list[Line]:
    """Back to lines, with the loss multipliers that those in `like` have."""
    tlms: dict[tuple[object, ...], Decimal | None] = {line[:3]: line.tlm for line in like}
    figures = itemgetter(*FIGURES)
    return [Line._make((*place, *figures(row), tlms.get(place))) for place, row in table.items()]


def lines_in(schedule: Schedule | None) -> list[Line]:
    return read_lines(schedule) if schedule else []
