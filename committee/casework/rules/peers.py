"""A unit's rates, and its place among its peers: other Parties' units of the same fuel type."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from statistics import median
from typing import NamedTuple

from claims.rules.checks import Check
from committee.casework.rules.checks import OUTLYING, usual_range
from p232site.core.amounts import ZERO, format_money, round_half_away, round_money

FUEL, COST, STANDBY = "fuel", "cost", "standby"

BLACK_START_MEASURES = {
    FUEL: "Fuel per MWh",
    COST: "All costs per MWh",
    STANDBY: "Standby per MW and hour",
}
FUEL_SECURITY_MEASURES = {FUEL: "Fuel per MW and day", COST: "All costs per MW and day"}

NO_CAPACITY = "No capacity"
NO_FUEL_TYPE = "No fuel type"
MIXED = "Mixed fuel types"
_UNTYPED = "also with no fuel type"
_NO_VOLUME = "No volume"


@dataclass(frozen=True)
class Rate:
    """A cost over a quantity, or in `lacking` the reason why any figure would mislead."""

    cost: Decimal = ZERO
    quantity: Decimal | Fraction = ZERO
    lacking: str = ""

    @cached_property
    def value(self) -> Decimal | None:
        """The rate to the penny. Units are ranked on this, so two that look equal are equal."""
        return None if self.lacking else round_money(Fraction(self.cost) / Fraction(self.quantity))


NO_LINES = dict.fromkeys(BLACK_START_MEASURES, Rate(lacking="No lines"))


def per_mwh(cost: Decimal, volume_mwh: Decimal, largest_mwh: Decimal) -> Rate:
    """Return a cost per MWh exported. `largest_mwh` is the most in one period, either way."""
    if not largest_mwh:
        return Rate(lacking=_NO_VOLUME)
    if abs(volume_mwh) < largest_mwh:  # so imports cancel exports, and the net volume is too small
        return Rate(lacking="Exports and imports")
    return Rate(cost, volume_mwh) if volume_mwh > 0 else Rate(lacking="Imports")


def per_mw_and_hour(standby: Decimal, capacity_mw: Decimal, periods: int) -> Rate:
    """Return a standby cost over the half-hour periods in which there is one."""
    if not periods:
        return Rate(lacking="No standby")
    return Rate(standby, capacity_mw * periods / 2) if capacity_mw else Rate(lacking=NO_CAPACITY)


def pooled(rates: Sequence[Rate]) -> Rate:
    """Return one rate for several units, from those that have one."""
    if len(rates) == 1:
        return rates[0]
    if not (known := [rate for rate in rates if not rate.lacking]):
        reasons = {rate.lacking for rate in rates}
        return Rate(lacking=reasons.pop() if len(reasons) == 1 else "No figure")
    quantity = sum((Fraction(rate.quantity) for rate in known), Fraction())
    return Rate(sum((rate.cost for rate in known), ZERO), quantity)


class Entry(NamedTuple):
    """The rates of one BM Unit, by measure. A Fuel Security claim has one for all its units."""

    party_id: int
    code: str
    fuel_type: str
    claimed: Mapping[str, Rate]
    allowed: Mapping[str, Rate]


@dataclass(frozen=True)
class Rank:
    """One rate against its peers' rates, or in `lacking` the reason why it has no place."""

    rate: Rate
    lacking: str = ""
    median: Decimal | None = None
    place: int | None = None  # the dearest is first
    among: int | None = None  # its peers and itself
    is_high: bool = False
    is_low: bool = False

    @cached_property
    def multiple(self) -> Decimal | None:
        """How many times the median it is, if the median is above zero."""
        if self.rate.value is None or self.median is None or self.median <= 0:
            return None
        return round_half_away(Fraction(self.rate.value) / Fraction(self.median), 2)


class Placing(NamedTuple):
    """An entry's rank on one measure, as claimed and as allowed."""

    entry: Entry
    claimed: Rank
    allowed: Rank

    @property
    def has_moved(self) -> bool:
        return self.claimed.rate.value != self.allowed.rate.value

    @property
    def is_outlier(self) -> bool:
        """Whether the rate allowed is far from the median, unless it is low only through a cut."""
        return self.allowed.is_high or (self.allowed.is_low and self.claimed.is_low)

    @property
    def height(self) -> Decimal | None:
        """The multiple of the median allowed, for sorting. Anything is far above a median of 0."""
        rank = self.allowed
        if rank.lacking or rank.multiple is not None:
            return rank.multiple
        return Decimal("Infinity" if rank.is_high else 0 if rank.is_low else 1)


def most_striking_first(placings: Iterable[Placing]) -> list[Placing]:
    """Order placings with the outliers first, then the dearest, then those with no place."""
    return sorted(placings, key=lambda p: (not p.is_outlier, p.height is None, -(p.height or 0)))


class Peers:
    """The rates claimed in one event, by fuel type.

    They are as claimed, so a finding on one claim moves no other's place. A Party's own units are
    left out of its peers, or one with many units would set the median that it is judged by.
    """

    def __init__(self, entries: Iterable[Entry], *, fewest: int, ratio: Decimal) -> None:
        self._fewest, self._ratio = max(fewest, 1), ratio
        self._entries: dict[str, list[Entry]] = defaultdict(list)
        self._sorted: dict[tuple[str, str], list[tuple[Decimal, int]]] = {}
        self._others: dict[tuple[str, str, int], tuple[list[Decimal], Decimal]] = {}
        for entry in entries:
            self._entries[entry.fuel_type or _UNTYPED].append(entry)

    def placing(self, entry: Entry, measure: str) -> Placing:
        claimed = self._rank(entry, measure, entry.claimed[measure])
        if entry.allowed[measure] == entry.claimed[measure]:
            return Placing(entry, claimed, claimed)
        return Placing(entry, claimed, self._rank(entry, measure, entry.allowed[measure]))

    def placing_for_warning(self, entry: Entry) -> Placing:
        """Place a unit's costs. Those with no fuel type stand together, so a wild rate warns."""
        if entry.fuel_type:
            return self.placing(entry, COST)
        return self.placing(entry._replace(fuel_type=_UNTYPED), COST)

    def rates_beside(self, entry: Entry, measure: str) -> list[Decimal]:
        """Return the rates of an entry's peers, cheapest first."""
        return self._beside(entry, measure)[0]

    def _rank(self, entry: Entry, measure: str, rate: Rate) -> Rank:
        if rate.value is None:
            return Rank(rate, rate.lacking)
        if entry.fuel_type in ("", MIXED):
            return Rank(rate, entry.fuel_type or NO_FUEL_TYPE)
        others, usual = self._beside(entry, measure)
        if len(others) < self._fewest:
            return Rank(rate, "Too few peers")
        low, high = usual_range(usual, self._ratio)
        place = len(others) - bisect_right(others, rate.value) + 1
        return Rank(rate, "", usual, place, len(others) + 1, rate.value > high, rate.value < low)

    def _beside(self, entry: Entry, measure: str) -> tuple[list[Decimal], Decimal]:
        group = entry.fuel_type, measure
        if group not in self._sorted:
            alike = () if entry.fuel_type in ("", MIXED) else self._entries[entry.fuel_type]
            rates = ((each.claimed[measure].value, each.party_id) for each in alike)
            self._sorted[group] = sorted((rate, party) for rate, party in rates if rate is not None)
        if (key := (*group, entry.party_id)) not in self._others:
            others = [rate for rate, party in self._sorted[group] if party != entry.party_id]
            self._others[key] = others, median(others or [ZERO])
        return self._others[key]


def why_unplaced(placings: Sequence[Placing]) -> str:
    """Say why some or all of a claim's units have no place, or return "" if each has one."""
    lacking = [each.allowed.lacking for each in placings]
    reasons = [why.lower() for why in lacking if why and why != _NO_VOLUME]
    if not reasons:
        return "no volume claimed" if all(lacking) else ""
    return reasons[0] if all(lacking) else f"{reasons[0]} for part of it"


def outlying_units(placings: Iterable[Placing]) -> Iterator[Check]:
    """Warn of each unit whose Avoidable Costs per MWh, as allowed, are far from its peers'."""
    for placing in most_striking_first(each for each in placings if each.is_outlier):
        entry, rank = placing.entry, placing.allowed
        yield Check(
            OUTLYING,
            f"The Avoidable Costs of {entry.code} come to {format_money(rank.rate.value or ZERO)} "
            f"a MWh. The median of the {(rank.among or 1) - 1:,} peers that you can see "
            f"({entry.fuel_type}) is {format_money(rank.median or ZERO)}.",
            bm_unit=entry.code,
        )
