"""Carry findings forward to later claims that state the same costs (COMMITTEE-7).

A finding is carried as the change it made to each figure on its own claim, not as it was worded: a
total set for an interim claim would be wrong for the final one.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from committee.casework.rules import adjustments
from committee.casework.rules.adjustments import (
    SAVINGS,
    VOLUME,
    WHOLE_CLAIM,
    Place,
    Scope,
    Table,
    Verdict,
)


@dataclass(frozen=True)
class Finding:
    key: str
    verdict: Verdict
    scope: Scope
    total: Decimal | None = None
    revised: Table = field(default_factory=dict)

    def places_in(self, table: Table) -> list[Place]:
        return list(self.revised or filter(self.scope.covers, table))

    def apply(self, table: Table, claimed: Table) -> None:
        if self.revised:
            for place, row in self.revised.items():
                found = {name: row[name] for name in self.scope.figures}
                table[place] = table.get(place, row) | found
        elif self.total is not None:
            adjustments.adjust(table, self.scope, self.total)
        elif self.verdict == Verdict.ALLOW:
            adjustments.allow(table, self.scope, claimed)
        elif self.verdict == Verdict.REFUSE:
            adjustments.refuse(table, self.scope)


class Move(NamedTuple):
    before: Decimal
    after: Decimal


@dataclass(frozen=True)
class Carried:
    """An earlier finding. `moves` has each heading that it changed, in every row it covered."""

    key: str
    moves: Mapping[str, Mapping[Place, Move]]

    def apply(self, table: Table, claimed: Table) -> None:
        for figure, moves in self.moves.items():
            if move := moves.get(WHOLE_CLAIM):
                row = table[WHOLE_CLAIM]
                row[figure] = to_date(row[figure], move, claimed[WHOLE_CLAIM][figure])
            else:
                shared = {place: move for place, move in moves.items() if place in claimed}
                _restate(table, figure, shared, claimed)


def to_date(figure: Decimal, move: Move, claimed: Decimal) -> Decimal:
    """Apply an earlier finding's `move` to a cost to date, as far as it still states that cost."""
    if move.after > move.before:
        return min(figure + move.after - move.before, max(figure, claimed))
    return min(figure, move.after) + max(figure - move.before, Decimal(0))


def _restate(table: Table, figure: str, moves: Mapping[Place, Move], claimed: Table) -> None:
    """Limit periods that are claimed again to what the earlier finding allowed for them."""
    sign = -1 if figure == SAVINGS else 1
    before, found = (sign * sum(move[end] for move in moves.values()) for end in (0, 1))
    if figure == VOLUME or sign * sum(table[place][figure] for place in moves) > found:
        for place, move in moves.items():
            table[place][figure] = move.after
    elif found > before:  # This finding restored what an earlier one had taken off.
        for place, move in moves.items():
            table[place][figure] = sign * min(sign * move.after, sign * claimed[place][figure])


def carried_from(earlier: Iterable[tuple[Table, Sequence[Finding]]]) -> list[Carried]:
    """Return the findings to carry, given each earlier claim's figures and unlifted findings."""
    carried: list[Carried] = []
    for claimed, findings in earlier:
        table = copy_of(claimed)
        for each in carried:
            each.apply(table, claimed)
        for finding in findings:
            if places := finding.places_in(table):
                before = {place: dict(table[place]) for place in places if place in claimed}
                finding.apply(table, claimed)
                carried.append(Carried(finding.key, _moves(before, table)))
    return carried


def _moves(before: Table, after: Table) -> dict[str, dict[Place, Move]]:
    changed = {
        name for place, row in before.items() for name in row if row[name] != after[place][name]
    }
    return {
        name: {place: Move(row[name], after[place][name]) for place, row in before.items()}
        for name in sorted(changed)
    }


def copy_of(table: Table) -> Table:
    return {place: dict(row) for place, row in table.items()}
