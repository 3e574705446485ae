"""A claim's figures, with a record of how much each finding has changed each of them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from committee.casework.rules import adjustments
from committee.casework.rules.adjustments import SAVINGS, VOLUME, Place, Scope, Table, Verdict
from p232site.core.amounts import ZERO

# One figure in one row: a place, and the name of a heading or of the volume.
Cell = tuple[Place, str]

Changes = Mapping[Cell, Decimal]


@dataclass(frozen=True)
class Finding:
    """A stored finding, in the terms of the figures that it changes."""

    key: str
    verdict: Verdict
    scope: Scope
    total: Decimal | None = None
    revised: Table = field(default_factory=dict)
    lifts: str = ""  # the key of the earlier claim's finding that it sets aside
    question: str = ""  # the key of the question that it answers
    reading: str = ""  # the answer chosen, unless `total` gives another figure
    figure_before: Decimal | None = None  # what its figures came to when it was made

    @property
    def is_metered(self) -> bool:
        """Whether it set volumes from Elexon's data."""
        return bool(self.revised) and self.scope.figures == (VOLUME,)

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


class Share(NamedTuple):
    """One finding's part of the difference between a stated figure and the allowed one."""

    key: str
    amount: Decimal


@dataclass
class Ledger:
    """`table` is what is allowed so far. A cell's `shares` add up to that less what was stated."""

    stated: Table
    table: Table
    shares: dict[Cell, list[Share]] = field(default_factory=dict)

    def copy(self) -> "Ledger":
        return Ledger(self.stated, copy_of(self.table), dict(self.shares))

    def change(self, key: str, changes: Changes) -> None:
        for (place, figure), amount in changes.items():
            self.table[place][figure] += amount
            self._share(key, (place, figure), amount)

    def apply(self, finding: Finding) -> Changes:
        """Apply a finding, and return what it changed."""
        places = finding.places_in(self.table)
        before = {place: dict(self.table.get(place, {})) for place in places}
        finding.apply(self.table, self.stated)
        changes = {
            (place, figure): change
            for place, row in before.items()
            for figure, allowed in self.table[place].items()
            if (change := allowed - row.get(figure, ZERO))
        }
        for cell, amount in changes.items():
            self._share(finding.key, cell, amount)
        return changes

    def lift(self, keys: set[str]) -> set[str]:
        """Give back what these findings changed, and return the headings concerned."""
        lifted = set()
        for (place, figure), shares in list(self.shares.items()):
            if amount := sum(share.amount for share in shares if share.key in keys):
                self.table[place][figure] -= amount
                self._keep((place, figure), [each for each in shares if each.key not in keys])
                lifted.add(figure)
        return lifted

    def touched(self) -> set[str]:
        """Return the headings in which what is allowed differs from what was stated."""
        return {figure for _, figure in self.shares}

    def changes_by_finding(self) -> dict[str, dict[Cell, Decimal]]:
        changes: dict[str, dict[Cell, Decimal]] = defaultdict(dict)
        for cell, shares in self.shares.items():
            for key, amount in shares:
                changes[key][cell] = amount
        return changes

    def _share(self, key: str, cell: Cell, amount: Decimal) -> None:
        """Record a change. One that undoes earlier changes cancels them, the latest first."""
        shares = list(self.shares.get(cell, ()))
        while amount and shares and (shares[-1].amount * amount < 0 or shares[-1].key == key):
            latest = shares.pop()
            if abs(latest.amount) > abs(amount):
                key = latest.key
            amount += latest.amount
        self._keep(cell, [*shares, Share(key, amount)] if amount else shares)

    def _keep(self, cell: Cell, shares: list[Share]) -> None:
        if shares:
            self.shares[cell] = shares
        else:
            self.shares.pop(cell, None)


def copy_of(table: Table) -> Table:
    return {place: dict(row) for place, row in table.items()}


def column(table: Table, figure: str) -> dict[Place, Decimal]:
    return {place: row[figure] for place, row in table.items()}


def total_of(table: Table, *figures: str) -> Decimal:
    return sum((row[figure] for row in table.values() for figure in figures), ZERO)


def cost_and_volume_of(changes: Iterable[tuple[Cell, Decimal]]) -> tuple[Decimal, Decimal]:
    """Return what changes to cells add to the cost, of which savings are a negative part."""
    cost = volume = ZERO
    for (_, figure), amount in changes:
        if figure == VOLUME:
            volume += amount
        else:
            cost += -amount if figure == SAVINGS else amount
    return cost, volume
