"""The rows of an event's comparison page, and how they are filtered and sorted."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from committee.casework.rules.peers import COST, FUEL, STANDBY, Placing, Rate
from p232site.core.amounts import ZERO, round_half_away


class Gap(NamedTuple):
    """Volumes less what Elexon's data suggests, in the periods where the two differ (VOLUME-3)."""

    lines: int = 0
    compared: int = 0
    differing: int = 0
    mwh: Decimal = ZERO
    metered_mwh: Decimal = ZERO

    @property
    def percent(self) -> Decimal | None:
        if not self.metered_mwh:
            return None
        return round_half_away(100 * Fraction(self.mwh) / abs(Fraction(self.metered_mwh)), 1)


def total_gap(gaps: Iterable[Gap]) -> Gap:
    columns: Iterable[Any] = map(sum, zip(Gap(), *gaps, strict=True))
    return Gap._make(columns)


class Rates(NamedTuple):
    claimed: Rate
    allowed: Rate

    @property
    def has_moved(self) -> bool:
        return self.claimed.value != self.allowed.value


class Case(NamedTuple):
    """What a row says of its claim."""

    reference: str
    party_code: str
    party: str
    status: str
    is_undecided: bool
    claimed: Decimal
    allowed: Decimal
    cover: int | None  # the percentage of its costs that its evidence covers


@dataclass(frozen=True)
class Row:
    """One BM Unit, or one claim. A claim takes the place of its most striking unit."""

    case: Case
    units: Sequence[str]
    fuel_types: Sequence[str]  # with "" for a unit that has none
    rates: Mapping[str, Rates]
    claimed_gap: Gap
    allowed_gap: Gap
    placing: Placing

    @property
    def fuel_type(self) -> str:
        return "; ".join(each or "No fuel type" for each in self.fuel_types)

    @property
    def has_moved(self) -> bool:
        moved = any(each.has_moved for each in self.rates.values())
        return moved or self.claimed_gap != self.allowed_gap

    def mentions(self, words: str) -> bool:
        text = " ".join([self.case.reference, self.case.party, self.case.party_code, *self.units])
        return all(word in text.casefold() for word in words.casefold().split())


FILTERS: dict[str, tuple[str, Callable[[Row], object]]] = {
    "": ("Any", lambda row: True),
    "undecided": ("Undecided", lambda row: row.case.is_undecided),
    "outliers": ("Outliers", lambda row: row.placing.is_outlier),
    "gap": ("Unlike metered", lambda row: row.allowed_gap.differing),
    "cover": ("Not fully covered", lambda row: row.case.cover != 100),
    "moved": ("Moved by a finding", lambda row: row.has_moved),
    "unplaced": ("With no place", lambda row: row.placing.allowed.lacking),
}


def _allowed_rate(measure: str) -> Callable[[Row], Decimal | None]:
    return lambda row: row.rates[measure].allowed.value if measure in row.rates else None


def _size_of_gap(row: Row) -> tuple[Decimal, int] | None:
    gap = row.allowed_gap
    return (abs(gap.mwh), gap.differing) if gap.compared else None


ORDERS: dict[str, Callable[[Row], Any]] = {
    "unit": lambda row: list(row.units),
    "party": lambda row: row.case.party.casefold(),
    "claimed": lambda row: row.case.claimed,
    **{measure: _allowed_rate(measure) for measure in (FUEL, COST, STANDBY)},
    "gap": _size_of_gap,
    "cover": lambda row: row.case.cover,
    "place": lambda row: row.placing.height,
}


def in_order(rows: Iterable[Row], sort: str) -> list[Row]:
    """Sort on the figures allowed, downwards if `sort` starts with "-". No figure goes last."""
    figure_of = ORDERS[sort.removeprefix("-")]
    settled = sorted(rows, key=lambda row: (row.case.party, row.case.reference, list(row.units)))
    known = [row for row in settled if figure_of(row) is not None]
    known.sort(key=figure_of, reverse=sort.startswith("-"))
    return known + [row for row in settled if figure_of(row) is None]
