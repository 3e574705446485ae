"""A claim's figures in one shape, whether they are a schedule or Fuel Security's nine headings."""

from dataclasses import dataclass
from decimal import Decimal

from claims.models import Claim, ExceptionalCost
from claims.schedules.queries.coverage import periods_to_cover
from claims.schedules.rules.lines import FIGURES, Line
from committee.casework.models import Assessment
from committee.casework.models.headings import cost_headings
from committee.casework.rules.adjustments import SAVINGS, VOLUME, Place, Table
from p232site.core.amounts import ZERO

EVERYTHING = "everything"


@dataclass(frozen=True)
class Subject:
    """What an adjustment can be about."""

    label: str
    figures: tuple[str, ...]


def subjects_of(claim: Claim) -> dict[str, Subject]:
    headings = cost_headings(black_start=claim.is_black_start)
    subjects = {name: Subject(label, (name,)) for name, label in headings.items()}
    subjects["costs"] = Subject("All costs", tuple(headings))
    if claim.is_black_start:
        subjects[SAVINGS] = Subject("Savings", (SAVINGS,))
        subjects[VOLUME] = Subject("Volume", (VOLUME,))
        subjects[EVERYTHING] = Subject("Costs, savings and volume", FIGURES)
    return subjects


def exceptional_costs(claim: Claim) -> dict[str, Decimal]:
    """Return the amount claimed under every Fuel Security heading, with zero for those unused."""
    claimed = {cost.heading: cost.amount for cost in claim.costs.all()}
    return {name: claimed.get(name, ZERO) for name in ExceptionalCost.Heading.values}


def allowed_exceptional_costs(assessment: Assessment) -> dict[str, Decimal]:
    stored = {name: Decimal(cost) for name, cost in assessment.costs.items()}
    return exceptional_costs(assessment.claim) | stored


def table_of(lines: list[Line]) -> Table:
    return {line.place: dict(zip(FIGURES, line.figures, strict=True)) for line in lines}


def instructed_places(claim: Claim) -> set[Place]:
    instructed = periods_to_cover(claim.event, claim.party_id)
    return {(code, *period) for code, periods in instructed.items() for period in periods}


def lines_of(table: Table, like: list[Line]) -> list[Line]:
    """Convert a table to schedule lines, taking each loss multiplier from its line in `like`."""
    tlms = {line.place: line.tlm for line in like}
    return [
        Line(unit, day, period, **row, tlm=tlms.get((unit, day, period)))
        for (unit, day, period), row in table.items()
    ]
