"""A schedule's line, and the headings that its costs fall under (CLAIM-5)."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from p232site.core.amounts import ZERO
from p232site.core.london import LONDON
from p232site.core.periods import SettlementPeriod

# These limits are far beyond any real half hour, yet no total can overflow its column.
LARGEST_COST = 1_000_000_000

LARGEST_VOLUME_MWH = 100_000


class Heading(NamedTuple):
    name: str
    label: str
    guidance: str


HEADINGS = (
    Heading("fuel", "Fuel", "Fuel that you would not otherwise have burned."),
    Heading("electricity", "Electricity", "Power that you would not otherwise have bought."),
    Heading(
        "standby",
        "Warm-up or hot standby",
        "Warming the unit, or holding it ready, because you were instructed to.",
    ),
    Heading("lost_revenue", "Lost revenue", "Income that you lost by following the instruction."),
    Heading("other", "Other operating costs", "Say what they are in your statement."),
    Heading(
        "savings",
        "Savings",
        "Costs you avoided and income you earned. Enter a positive amount: we take it off.",
    ),
)

VOLUME_GUIDANCE = (
    "The change that the instruction caused. Positive for more export or less import, "
    "negative for less export or more import, and 0 for standby (G3.3.2(g))."
)

COSTS = tuple(heading.name for heading in HEADINGS)

FIGURES = (*COSTS, "volume_mwh")

# A BM Unit's ID, a Settlement Day and a period number.
Place = tuple[str, date, int]

_figures_of: Callable[["Line"], tuple[Decimal, ...]] = attrgetter(*FIGURES)
_costs_of = attrgetter(*(name for name in COSTS if name != "savings"))


class Line(NamedTuple):
    """One BM Unit in one Settlement Period. Lines sort by unit, then time."""

    bm_unit: str
    day: date
    period: int
    fuel: Decimal = ZERO
    electricity: Decimal = ZERO
    standby: Decimal = ZERO
    lost_revenue: Decimal = ZERO
    other: Decimal = ZERO
    savings: Decimal = ZERO
    volume_mwh: Decimal = ZERO
    tlm: Decimal | None = None  # the claimant's estimate, for a period outside any suspension
    # A new heading goes here, last, because released programs pass the fields above by position.

    @property
    def place(self) -> Place:
        return self.bm_unit, self.day, self.period

    @property
    def day_and_period(self) -> tuple[date, int]:
        return self.day, self.period

    @property
    def figures(self) -> tuple[Decimal, ...]:
        """The costs and the volume, in the order of `FIGURES`."""
        return _figures_of(self)

    @property
    def avoidable_cost(self) -> Decimal:
        return sum(_costs_of(self), -self.savings)


class ValuedLine(NamedTuple):
    line: Line
    tlm: Decimal | None  # the loss multiplier that was applied; None during a suspension
    volume_value: Decimal

    @property
    def net(self) -> Decimal:
        return self.line.avoidable_cost - self.volume_value


def clock(period: SettlementPeriod) -> str:
    return f"{period.start.astimezone(LONDON):%H:%M}"
