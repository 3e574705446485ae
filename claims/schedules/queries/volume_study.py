"""A schedule's volumes against Elexon's, and against what its units could have done."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.core.cache import cache

from claims.schedules.models import Schedule
from claims.schedules.queries.stored_lines import read_valued_lines
from claims.schedules.rules.lines import ValuedLine
from claims.schedules.rules.plausibility import differs, most_mwh
from p232site.core.amounts import ZERO
from pricing.reference.models import Load
from pricing.reference.queries.volumes import published_volumes
from pricing.rules.volumes import Baseline, Published

_CACHE_SECONDS = 7 * 24 * 3600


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

    def add(self, valued: ValuedLine, suggested: Decimal | None, price: Decimal) -> None:
        line = valued.line
        self.largest_mwh = max(self.largest_mwh, abs(line.volume_mwh))
        if abs(line.volume_mwh) > most_mwh(self.capacity_mw):
            self.beyond_capacity += abs(valued.volume_value or line.avoidable_cost)
        if line.fuel > 0 and not line.volume_mwh:
            self.idle_periods, self.idle_fuel = self.idle_periods + 1, self.idle_fuel + line.fuel
        if suggested is not None:
            self.compared += 1
            if differs(line.volume_mwh, suggested):
                self.differing += 1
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
    baseline: Baseline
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


def study_of(schedule: Schedule, baseline: Baseline, *, only_unit: str | None = None) -> Study:
    """Compare volumes with Elexon's. Cached until the lines, their value or the data change."""
    if only_unit:
        return _study(schedule, baseline, only_unit)
    latest_load = Load.objects.values_list("pk", "loaded_at").first()
    version = (schedule.digest, schedule.volume_value, schedule.unit_count, baseline, latest_load)
    key = f"volume-study:{schedule.pk}:{schedule.event_id}"
    if (kept := cache.get(key)) is None or kept[0] != version:
        cache.set(key, kept := (version, _study(schedule, baseline, None)), _CACHE_SECONDS)
    study: Study = kept[1]
    return study


def _study(schedule: Schedule, baseline: Baseline, only_unit: str | None) -> Study:
    units = schedule.units.filter(code=only_unit) if only_unit else schedule.units.all()
    capacities = units.values_list(
        "code", "bm_unit__generation_capacity_mw", "bm_unit__demand_capacity_mw"
    )
    study, periods = Study(baseline), defaultdict[tuple[date, int], PeriodStudy](PeriodStudy)
    for code, generation, demand in sorted(capacities):
        study.units[code] = UnitStudy(max(generation or ZERO, abs(demand or ZERO)))
    prices = {
        row[:2]: row[2] for row in schedule.periods.values_list("day", "period", "sell_price")
    }
    published = published_volumes(study.units, min(prices)[0], max(prices)[0]) if prices else {}
    for valued in read_valued_lines(schedule, only_unit=only_unit):
        line = valued.line
        data = published.get(line.place, Published())
        study.units[line.bm_unit].add(
            valued, data.suggested(baseline), prices[line.day_and_period] or ZERO
        )
        periods[line.day_and_period].add(line.volume_mwh, data)
    study.periods = dict(sorted(periods.items()))
    study.runs = {each.run for each in published.values()} - {""}
    return study


def _plus(total: Decimal | None, figure: Decimal | None) -> Decimal | None:
    return None if total is None or figure is None else total + figure
