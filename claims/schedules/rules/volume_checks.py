"""The checks on a schedule's figures, which the Lead Party and the committee both see."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from claims.rules import checks as rules
from claims.rules.checks import Check, shortened
from claims.schedules.rules.plant import Plant
from claims.schedules.rules.plausibility import LARGEST_UNIT_MW
from claims.schedules.rules.rate_slips import TOO_LOW, rate_slips
from claims.schedules.rules.sense_slips import (
    LARGE_SAVINGS,
    NEGATIVE,
    NO_COST,
    NO_SAVING,
    TINY,
    sense_slips,
)
from claims.schedules.rules.study import Study, UnitStudy
from p232site.core.amounts import round_money
from pricing.rules.volumes import Baseline

# A finding that cuts a figure would raise these, though it is no slip of the Party's.
UNDERSTATING = frozenset({*TOO_LOW.values(), LARGE_SAVINGS, NEGATIVE, NO_COST, NO_SAVING, TINY})

# What the volumes claimed are as a multiple of Elexon's, and the slip that would explain it.
_EXPLANATIONS = {
    Decimal(-1): "Is the sign wrong? Export is positive.",
    Decimal(2): "Are they in MW? A period is half an hour, so its MWh are half its MW.",
    Decimal(100): "Is the decimal point out?",
    Decimal(1000): "Are they in kWh?",
    Decimal("0.01"): "Is the decimal point out?",
    Decimal("0.001"): "Are they in GWh?",
}
_NEAR_ENOUGH_SHARE = Decimal("0.05")


def checks_on_volumes(study: Study, notes: Mapping[str, str] | None = None) -> list[Check]:
    """Return the warnings topic by topic, with the largest sums at stake first.

    `notes` are the Party's, by each warning's key. A warning that has one is never summed up.
    """
    warnings = (
        replace(check, bm_unit=code)
        for code, unit in study.units.items()
        for rule in (_too_large, _idle_fuel, _unlike_metered, lambda code, unit: unit.slips)
        for check in rule(code, unit)
    )
    topics = defaultdict(list)
    for check in sorted(warnings, key=lambda check: -(check.at_stake or 0)):
        topics[check.topic].append(replace(check, note=(notes or {}).get(check.key, "")))
    checks = []
    for found in topics.values():
        checks += [check for check in found if check.note]
        checks += shortened(check for check in found if not check.note)
    return checks


def slips_in(plant: Plant) -> list[Check]:
    """Return the warnings about one unit that need its lines, and not only their totals."""
    return [*rate_slips(plant), *sense_slips(plant)]


def _too_large(code: str, unit: UnitStudy) -> Iterator[Check]:
    largest, at_stake = unit.largest_mwh, unit.beyond_capacity
    for check in (
        rules.beyond_capacity(code, largest, unit.capacity_mw)
        if unit.capacity_mw
        else rules.beyond_any_unit(code, largest, LARGEST_UNIT_MW, at_stake)
    ):
        yield replace(check, at_stake=at_stake or None, periods=tuple(unit.beyond_in))


def _idle_fuel(code: str, unit: UnitStudy) -> Iterator[Check]:
    for check in rules.idle_fuel(code, unit.idle_periods, unit.idle_fuel):
        yield replace(check, periods=tuple(unit.idle_in))


def _unlike_metered(code: str, unit: UnitStudy) -> Iterator[Check]:
    less = " less notified" if unit.baseline is Baseline.NOTIFIED else ""
    at_stake = abs(round_money(unit.difference_value))
    suggested = unit.differing_suggested_mwh
    explanations = [
        question
        for multiple, question in _EXPLANATIONS.items()
        if abs(suggested + unit.difference_mwh - multiple * suggested)
        < abs(multiple * suggested) * _NEAR_ENOUGH_SHARE
    ]
    for each in rules.unlike_metered(
        code, unit.differing, unit.difference_mwh, at_stake, less=less
    ):
        sentence = " ".join([each.sentence, *explanations])
        yield replace(each, sentence=sentence, periods=tuple(unit.differing_in))
