"""The rates that each kind of plant usually claims. They are ours, and only cause warnings.

Each range is wide enough for a cold start in an emergency. It is also narrow enough that a usual
rate falls outside it when it is a hundred times too large or too small.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from p232site.market.rules.fuel_types import FUEL_TYPES

_KINDS = {
    "gas": ("CCGT", "ENGINE", "COAL", "BIOMASS"),
    "distillate": ("OCGT", "OIL", "DIESEL"),
    "nuclear": ("NUCLEAR",),
    "hydro": ("NPSHYD",),
    "wind": ("WIND", "SOLAR"),
    "storage": ("PS", "BATTERY"),
}
_KIND_OF = {FUEL_TYPES[code]: kind for kind, codes in _KINDS.items() for code in codes}

BURN_FUEL = ("gas", "distillate", "nuclear")

# In pounds: for a MWh, a MWh, a MWh, a MW of capacity for an hour, and a MW of capacity.
_MEASURES = ("fuel", "electricity", "lost_revenue", "standby", "start")
_USUAL = {
    "gas": "15-1500 0-1500 3-1500 1-450 4-1500",
    "distillate": "15-2500 0-1500 3-1500 1-450 2-900",
    "nuclear": "2-250 0-1500 3-1500 1-450 10-5000",
    "hydro": "4-450 0-1500 3-1500 0.3-250 0.3-200",
    "wind": "0.5-60 0-1500 3-1500 0.3-250 0.3-200",
    "storage": "10-1000 10-1000 3-1500 0.3-250 0.3-200",
    "other": "2-2500 0-1500 3-1500 0.3-450 0.3-1500",
}


class Range(NamedTuple):
    low: Decimal
    high: Decimal

    @classmethod
    def read(cls, text: str) -> "Range":
        low, _, high = text.partition("-")
        return cls(Decimal(low), Decimal(high))

    def holds(self, rate: Decimal) -> bool:
        return self.low <= rate <= self.high

    def times(self, factor: Decimal) -> "Range":
        return Range(self.low * factor, self.high * factor)


USUAL_RANGES = {
    f"{kind}.{measure}": Range.read(text)
    for kind, row in _USUAL.items()
    for measure, text in zip(_MEASURES, row.split(), strict=True)
}


@dataclass(frozen=True)
class Thresholds:
    """When a figure looks like a slip."""

    # An operator's lowest and highest rates in place of ours, by names like "gas.fuel".
    ranges: Mapping[str, tuple[Decimal, Decimal]] = field(default_factory=dict)
    multiple: int = 10  # of a unit's own median, for one period to stand out
    least_load_percent: int = 2

    def usual(self, kind: str, measure: str) -> Range:
        name = f"{kind}.{measure}"
        return Range(*self.ranges.get(name, USUAL_RANGES[name]))


def kind_of_plant(fuel_type: str) -> str:
    return _KIND_OF.get(fuel_type, "other")
