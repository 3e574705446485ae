"""How release 1.0.0 carried findings forward, for programs written against it.

The product itself follows `committee.casework.rules.carried_findings`.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple

from claims.models import Claim
from committee.casework.models import Adjustment
from committee.casework.queries.allowed_figures import as_claimed, earlier_findings, finding_in
from committee.casework.rules import adjustments
from committee.casework.rules.adjustments import SAVINGS, VOLUME, WHOLE_CLAIM, Place, Table
from committee.casework.rules.ledger import Finding, copy_of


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


def carried_to(claim: Claim, own: list[Adjustment]) -> list[Carried]:
    """Return the findings on earlier claims, except any lifted on this claim or one before it."""
    earlier = list(earlier_findings(claim).select_related("bm_unit", "revised"))
    lifted = {each.lifts_id for each in [*earlier, *own]}
    standing = [each for each in earlier if each.pk not in lifted and not each.lifts_id]
    return carried_from(
        (as_claimed(Claim.objects.get(pk=key))[0], [finding_in(each, claim) for each in findings])
        for key, findings in groupby(standing, lambda each: each.assessment_id)
    )


class Figures:
    """A working copy of a claim's figures, which measures the change made by each finding."""

    def __init__(self, claimed: Table) -> None:
        self.claimed, self.table = claimed, copy_of(claimed)
        self._totals = adjustments.cost_and_volume(claimed)

    def step(self) -> tuple[Decimal, Decimal]:
        """Return the change in cost and in volume since the last call."""
        before, self._totals = self._totals, adjustments.cost_and_volume(self.table)
        return self._totals[0] - before[0], self._totals[1] - before[1]

    def carry(self, findings: list[Carried]) -> list[dict[str, str]]:
        steps = []
        for finding in findings:
            finding.apply(self.table, self.claimed)
            cost, volume = self.step()
            if cost or volume:
                steps.append({"key": finding.key, "cost": str(cost), "volume": str(volume)})
        return steps

    def keep_only(self, instructed: set[Place]) -> dict[str, Any] | None:
        if not (surplus := self.table.keys() - instructed):
            return None
        self.table = {place: row for place, row in self.table.items() if place in instructed}
        cost, volume = self.step()
        units = Counter(place[0] for place in surplus)
        return {"units": dict(units), "cost": str(cost), "volume": str(volume)}
