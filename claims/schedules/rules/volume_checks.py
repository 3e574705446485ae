"""The checks on a schedule's volumes, which the Lead Party and the committee both see."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from claims.rules import checks as rules
from claims.rules.checks import Check, shortened
from claims.schedules.rules.plausibility import LARGEST_UNIT_MW
from claims.schedules.rules.study import Study, UnitStudy
from p232site.core.amounts import round_money
from pricing.rules.volumes import Baseline


def checks_on_volumes(study: Study) -> list[Check]:
    return [
        check
        for rule in (_too_large, _idle_fuel, _unlike_metered)
        for check in _of_each_unit(study, rule)
    ]


def _of_each_unit(study: Study, rule: Callable[[str, UnitStudy], Iterable[Check]]) -> list[Check]:
    """Apply a rule to every unit, and put the largest sums at stake first."""
    found = [
        replace(check, bm_unit=code)
        for code, unit in study.units.items()
        for check in rule(code, unit)
    ]
    return shortened(sorted(found, key=lambda check: -(check.at_stake or 0)))


def _too_large(code: str, unit: UnitStudy) -> Iterator[Check]:
    for check in rules.beyond_capacity(code, unit.largest_mwh, unit.capacity_mw):
        yield replace(check, at_stake=unit.beyond_capacity or None)
    if not unit.capacity_mw:
        yield from rules.beyond_any_unit(
            code, unit.largest_mwh, LARGEST_UNIT_MW, unit.beyond_capacity
        )


def _idle_fuel(code: str, unit: UnitStudy) -> Iterable[Check]:
    return rules.idle_fuel(code, unit.idle_periods, unit.idle_fuel)


def _unlike_metered(code: str, unit: UnitStudy) -> Iterable[Check]:
    less = " less notified" if unit.baseline is Baseline.NOTIFIED else ""
    at_stake = abs(round_money(unit.difference_value))
    return rules.unlike_metered(code, unit.differing, unit.difference_mwh, at_stake, less=less)
