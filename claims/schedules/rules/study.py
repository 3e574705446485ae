"""A schedule's volumes against Elexon's, and against what its units could have done."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from claims.rules.checks import Check
from claims.schedules.rules.lines import ValuedLine
from claims.schedules.rules.plausibility import differs, most_mwh
from p232site.core.amounts import ZERO
from pricing.rules.volumes import Baseline, Published


@dataclass
class UnitStudy:
    capacity_mw: Decimal
    largest_mwh: Decimal = ZERO
    beyond_capacity: Decimal = ZERO  # what the lines with too large a volume come to, as A and B
    idle_periods: int = 0
    idle_fuel: Decimal = ZERO  # fuel claimed where the volume is zero
    compared: int = 0
    differing: int = 0
    difference_mwh: Decimal = ZERO  # claimed less suggested, where they differ
    difference_value: Decimal = ZERO  # what that adds to B
    baseline: Baseline = Baseline.ZERO
    lines: int = 0
    suggested_mwh: Decimal = ZERO
    standby_periods: int = 0
    standby: Decimal = ZERO
    slips: list[Check] = field(default_factory=list)
    # The periods that are beyond capacity, that have idle fuel, and that differ from Elexon's.
    beyond_in: list[tuple[date, int]] = field(default_factory=list)
    idle_in: list[tuple[date, int]] = field(default_factory=list)
    differing_in: list[tuple[date, int]] = field(default_factory=list)
    differing_suggested_mwh: Decimal = ZERO

    def add(self, valued: ValuedLine, suggested: Decimal | None, price: Decimal) -> None:
        line = valued.line
        self.lines += 1
        if line.standby:
            self.standby_periods, self.standby = (
                self.standby_periods + 1,
                self.standby + line.standby,
            )
        self.largest_mwh = max(self.largest_mwh, abs(line.volume_mwh))
        if abs(line.volume_mwh) > most_mwh(self.capacity_mw):
            self.beyond_capacity += abs(valued.volume_value or line.avoidable_cost)
            self.beyond_in.append(line.day_and_period)
        if line.fuel > 0 and not line.volume_mwh:
            self.idle_periods, self.idle_fuel = self.idle_periods + 1, self.idle_fuel + line.fuel
            self.idle_in.append(line.day_and_period)
        if suggested is not None:
            self.compared += 1
            self.suggested_mwh += suggested
            if differs(line.volume_mwh, suggested):
                self.differing += 1
                self.differing_in.append(line.day_and_period)
                self.differing_suggested_mwh += suggested
                self.difference_mwh += line.volume_mwh - suggested
                self.difference_value += (line.volume_mwh - suggested) * price


@dataclass
class PeriodStudy:
    """One period's volumes over all units. A published total is None if any unit lacks data."""

    claimed: Decimal = ZERO
    metered: Decimal | None = ZERO
    notified: Decimal | None = ZERO

    def add(self, claimed: Decimal, data: Published) -> None:
        self.claimed += claimed
        self.metered = _plus(self.metered, data.metered)
        self.notified = _plus(self.notified, data.notified)


@dataclass
class Study:
    baseline: Baseline  # for any unit that has none of its own
    units: dict[str, UnitStudy] = field(default_factory=dict)
    periods: dict[tuple[date, int], PeriodStudy] = field(default_factory=dict)
    runs: set[str] = field(default_factory=set)

    @property
    def compared(self) -> int:
        return sum(unit.compared for unit in self.units.values())

    @property
    def at_stake(self) -> Decimal:
        """What A − B would gain if every volume that differs were as Elexon's data suggests."""
        return sum((unit.difference_value for unit in self.units.values()), ZERO)


def _plus(total: Decimal | None, figure: Decimal | None) -> Decimal | None:
    return None if total is None or figure is None else total + figure
