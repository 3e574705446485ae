"""The arithmetic of allowing, adjusting and refusing a claim's figures (COMMITTEE-5)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from claims.schedules.rules.lines import Place as Place
from p232site.core.amounts import MONEY_PLACES, VOLUME_PLACES, ZERO
from pricing.rules.reallocation import apportion

VOLUME = "volume_mwh"

SAVINGS = "savings"

# A claim's figures by name, in rows. A Fuel Security claim has one row, at WHOLE_CLAIM.
Table = dict[Place, dict[str, Decimal]]

WHOLE_CLAIM: Place = ("", date.min, 0)


class Verdict(StrEnum):
    ALLOW = "allow"
    ADJUST = "adjust"
    REFUSE = "refuse"
    REVISE = "revise"
    LIFT = "lift"
    ANSWER = "answer"


@dataclass(frozen=True)
class Scope:
    """The figures that a finding covers, for one BM Unit or all, from a first period to a last."""

    figures: tuple[str, ...]
    bm_unit: str | None = None
    first: tuple[date, int] | None = None
    last: tuple[date, int] | None = None
    left_out: frozenset[Place] = frozenset()

    def covers(self, place: Place) -> bool:
        first, last = self.first or (date.min, 0), self.last or (date.max, 0)
        within = self.bm_unit in (None, place[0]) and first <= place[1:] <= last
        return within and place not in self.left_out

    def cells(self, table: Table) -> list[tuple[Place, str]]:
        places = sorted(filter(self.covers, table))
        return [(place, figure) for place in places for figure in self.figures]


def allow(table: Table, scope: Scope, claimed: Table) -> None:
    for place, figure in scope.cells(table):
        table[place][figure] = claimed[place][figure] if place in claimed else ZERO


def refuse(table: Table, scope: Scope) -> None:
    for place, figure in scope.cells(table):
        table[place][figure] = ZERO


def adjust(table: Table, scope: Scope, total: Decimal) -> None:
    cells = scope.cells(table)
    places = VOLUME_PLACES if VOLUME in scope.figures else MONEY_PLACES
    values = scale_to_total(total, [table[place][figure] for place, figure in cells], places)
    for (place, figure), value in zip(cells, values, strict=True):
        table[place][figure] = value


def scale_to_total(total: Decimal, values: Sequence[Decimal], places: int) -> list[Decimal]:
    """Return `values` changed to add up to `total` exactly, sharing the difference by size.

    Values that are all zero share equally. Odd pence go to the largest remainders, earliest first.
    """
    if not values:
        return []
    sizes = [abs(value) for value in values] if any(values) else [Decimal(1)] * len(values)
    shares = apportion(total - sum(values), dict(enumerate(sizes)), places=places)
    return [value + shares[index] for index, value in enumerate(values)]


def cost_and_volume(table: Table) -> tuple[Decimal, Decimal]:
    cost = volume = ZERO
    for row in table.values():
        row_volume = row.get(VOLUME, ZERO)
        volume += row_volume
        cost += sum(row.values()) - row_volume - 2 * row.get(SAVINGS, ZERO)
    return cost, volume
