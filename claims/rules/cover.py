"""How much of a claim's costs its evidence covers, going by what the Party says of each file."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from p232site.core.amounts import ZERO


class Support(NamedTuple):
    """One file that supports a heading. `amount` is None if the Party did not say for how much."""

    file_id: UUID
    name: str
    sha256: str
    amount: Decimal | None


@dataclass(frozen=True)
class HeadingCover:
    heading: str
    label: str
    claimed: Decimal
    files: Sequence[Support]

    @property
    def stated(self) -> Decimal:
        """The sum of the files' amounts. A file sent under two names counts once."""
        largest: dict[str, Decimal] = {}
        for file in self.files:
            largest[file.sha256] = max(largest.get(file.sha256, ZERO), file.amount or ZERO)
        return sum(largest.values(), ZERO)

    @property
    def cost(self) -> Decimal:
        """The sum that needs evidence. A heading below zero is a credit, and needs none."""
        return max(self.claimed, ZERO)

    @property
    def covered(self) -> Decimal:
        return min(self.stated, self.cost)

    @property
    def percent(self) -> int | None:
        return _percent(self.covered, self.cost) if self.stated else None


@dataclass(frozen=True)
class Cover:
    """A claim's evidence cover. A surplus under one heading never covers another."""

    headings: Sequence[HeadingCover]

    @property
    def cost(self) -> Decimal:
        return sum((each.cost for each in self.headings), ZERO)

    @property
    def covered(self) -> Decimal:
        return sum((each.covered for each in self.headings), ZERO)

    @property
    def percent(self) -> int | None:
        """The share of the costs that is covered, or None if no file is given an amount."""
        has_amounts = any(each.stated for each in self.headings)
        return _percent(self.covered, self.cost) if has_amounts else None


def _percent(part: Decimal, whole: Decimal) -> int | None:
    """Round down, so that 100% means every penny."""
    return int(100 * part // whole) if whole else None
