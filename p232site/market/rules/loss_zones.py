"""The zone and side that choose a BM Unit's loss multiplier from those that Elexon publishes."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

# Each zone is the area of one GSP Group, and they are numbered in the Groups' order.
_GROUPS = {
    "_A": "Eastern",
    "_B": "East Midlands",
    "_C": "London",
    "_D": "Merseyside and North Wales",
    "_E": "Midlands",
    "_F": "Northern",
    "_G": "North Western",
    "_H": "Southern",
    "_J": "South Eastern",
    "_K": "South Wales",
    "_L": "South Western",
    "_M": "Yorkshire",
    "_N": "South Scotland",
    "_P": "North Scotland",
}
ZONE_OF_GROUP = {group: str(number) for number, group in enumerate(_GROUPS, 1)}
ZONES = {zone: f"{zone}: {_GROUPS[group]}" for group, zone in ZONE_OF_GROUP.items()}
SIDES = {"delivering": "Delivering", "offtaking": "Offtaking"}

_SIDE_OF_STATUS = {"P": "delivering", "C": "offtaking"}
_NEARLY_ALL = Fraction(9, 10)


class Placing(NamedTuple):
    """A unit's zone and side. Either is "" if it is not known."""

    zone: str = ""
    side: str = ""

    def otherwise(self, other: "Placing") -> "Placing":
        return Placing(self.zone or other.zone, self.side or other.side)


class Registered(NamedTuple):
    gsp_group: str
    loss_factor: Decimal | None
    status: str  # P for production, or C for consumption


def placings_of(units: Sequence[Registered]) -> Iterator[Placing]:
    """Yield what a register shows of each unit's zone and side.

    A unit on the transmission system has no GSP Group. But a zone has one loss factor, so the unit
    is in the zone of the others that share its factor. Where the two disagree, neither is taken.
    """
    zones_by_factor: dict[Decimal | None, Counter[str]] = defaultdict(Counter)
    for unit in units:
        if unit.loss_factor and unit.gsp_group in ZONE_OF_GROUP:
            zones_by_factor[unit.loss_factor][ZONE_OF_GROUP[unit.gsp_group]] += 1
    zone_by_factor = {
        factor: zone
        for factor, counts in zones_by_factor.items()
        for zone, count in counts.items()
        if count >= _NEARLY_ALL * counts.total()
    }
    for unit in units:
        said = {ZONE_OF_GROUP.get(unit.gsp_group), zone_by_factor.get(unit.loss_factor)}
        zones = [zone for zone in said if zone]
        yield Placing(zones[0] if len(zones) == 1 else "", _SIDE_OF_STATUS.get(unit.status, ""))
