"""Warnings about a Black Start claim's volumes."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from django.urls import reverse

from claims.models import Claim
from claims.rules import checks as rules
from claims.rules.checks import Check, shortened
from claims.schedules.queries.volume_study import Study, UnitStudy, study_of
from claims.schedules.rules.plausibility import LARGEST_UNIT_MW
from p232site.core.amounts import round_money
from p232site.market.models import Event
from pricing.rules.volumes import Baseline, usual_baseline


def baseline_of(claim: Claim) -> Baseline:
    """Return the baseline that the Party chose, or else the usual one for its event (VOLUME-3)."""
    usual = usual_baseline(total_shutdown=claim.event.kind == Event.Kind.TOTAL_SHUTDOWN)
    return Baseline(claim.baseline or usual)


def volume_study(claim: Claim) -> Study | None:
    return study_of(claim.schedule, baseline_of(claim)) if claim.schedule else None


def volume_checks(claim: Claim, study: Study) -> list[Check]:
    def of_each_unit(rule: Callable[[str, UnitStudy], Iterator[Check]]) -> list[Check]:
        found = [(code, check) for code, unit in study.units.items() for check in rule(code, unit)]
        found.sort(key=lambda pair: -(pair[1].at_stake or 0))
        return shortened(
            replace(check, remedy=reverse("schedules:unit", args=[claim.reference, code]))
            for code, check in found
        )

    return [
        *of_each_unit(_too_large),
        *of_each_unit(lambda code, u: rules.idle_fuel(code, u.idle_periods, u.idle_fuel)),
        *of_each_unit(lambda code, unit: _unlike_metered(study, code, unit)),
    ]


def _too_large(code: str, unit: UnitStudy) -> Iterator[Check]:
    for check in rules.beyond_capacity(code, unit.largest_mwh, unit.capacity_mw):
        yield replace(check, at_stake=unit.beyond_capacity or None)
    if not unit.capacity_mw:
        yield from rules.beyond_any_unit(
            code, unit.largest_mwh, LARGEST_UNIT_MW, unit.beyond_capacity
        )


def _unlike_metered(study: Study, code: str, unit: UnitStudy) -> Iterator[Check]:
    less = " less notified" if study.baseline is Baseline.NOTIFIED else ""
    at_stake = abs(round_money(unit.difference_value))
    return rules.unlike_metered(code, unit.differing, unit.difference_mwh, at_stake, less=less)
