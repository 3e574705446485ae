"""Comparing a schedule's volumes with Elexon's published ones, and with its units' capacity."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from itertools import groupby
from typing import NamedTuple

from django.conf import settings
from django.core.cache import cache

from claims.schedules.models import Schedule
from claims.schedules.queries.contents import Contents, UnitSummary
from claims.schedules.rules.lines import Place, ValuedLine
from claims.schedules.rules.plant import Plant
from claims.schedules.rules.rates import Rates, Running
from claims.schedules.rules.study import PeriodStudy, Study, UnitStudy
from claims.schedules.rules.usual_rates import Thresholds, kind_of_plant
from claims.schedules.rules.volume_checks import slips_in
from p232site.core.amounts import ZERO
from pricing.reference.models import Load
from pricing.reference.queries.volumes import published_volumes
from pricing.rules.volumes import Baseline, Published

_CACHE_SECONDS = 7 * 24 * 3600

# Storing a study takes several queries, which is more than a short schedule takes to read.
_LINES_WORTH_CACHING = 2000


class Baselines(NamedTuple):
    """What each of a claim's units would have done uninstructed (VOLUME-3)."""

    default: Baseline
    by_unit: Mapping[str, Baseline]

    def of(self, bm_unit: str) -> Baseline:
        return self.by_unit.get(bm_unit, self.default)


def study_of(
    schedule: Schedule, baseline: Baseline | Baselines, *, only_unit: str | None = None
) -> Study:
    baselines = baseline if isinstance(baseline, Baselines) else Baselines(baseline, {})
    if only_unit:
        return _study_afresh({schedule: baselines}, Contents([schedule], only_unit))[schedule]
    return studies_of({schedule: baselines})[schedule]


def studies_of(
    schedules: Mapping[Schedule, Baselines], contents: Contents | None = None
) -> dict[Schedule, Study]:
    """Study many schedules in a few queries. A long one is cached until it or the data change."""
    keys = {
        each: f"volume-study-3:{each.pk}:{each.event_id}"
        for each in schedules
        if each.line_count > _LINES_WORTH_CACHING
    }
    latest_load = keys and Load.objects.values_list("pk", "loaded_at").first()
    register, shared = contents or Contents(keys), (latest_load, _thresholds())
    versions = {
        each: (each.digest, each.volume_value, each.rates, register.units(each), baselines, shared)
        for each, baselines in schedules.items()
        if each in keys
    }
    cached = cache.get_many(keys.values())
    studies = {
        each: cached[key][1]
        for each, key in keys.items()
        if key in cached and cached[key][0] == versions[each]
    }
    wanted = {each: baselines for each, baselines in schedules.items() if each not in studies}
    fresh = _study_afresh(wanted, contents or Contents(wanted))
    to_keep = {keys[each]: (versions[each], fresh[each]) for each in keys if each in fresh}
    cache.set_many(to_keep, _CACHE_SECONDS)
    return studies | fresh


def _study_afresh(
    schedules: Mapping[Schedule, Baselines], contents: Contents
) -> dict[Schedule, Study]:
    studies: dict[Schedule, Study] = {}
    for event_id in {each.event_id for each in schedules}:
        together = [each for each in schedules if each.event_id == event_id]
        units = {unit.code for each in together for unit in contents.units(each)}
        days = {day for each in together for day, _ in contents.terms(each)}
        published = published_volumes(units, min(days), max(days)) if days else {}
        studies |= {each: _study(each, schedules[each], contents, published) for each in together}
    return studies


def _study(
    schedule: Schedule,
    baselines: Baselines,
    contents: Contents,
    published: Mapping[Place, Published],
) -> Study:
    study, terms = Study(baselines.default), contents.terms(schedule)
    periods = defaultdict[tuple[date, int], PeriodStudy](PeriodStudy)
    units = {unit.code: unit for unit in contents.units(schedule)}
    for code, unit in units.items():
        study.units[code] = UnitStudy(unit.capacity_mw, baseline=baselines.of(code))
    for code, own in groupby(contents.valued_lines(schedule), lambda each: each.line.bm_unit):
        unit_study, lines, found = study.units[code], list(own), {}
        for valued in lines:
            line = valued.line
            data = found[line.day_and_period] = published.get(line.place, Published())
            price = terms[line.day_and_period].sell_price
            unit_study.add(valued, data.suggested(unit_study.baseline), price or ZERO)
            periods[line.day_and_period].add(line.volume_mwh, data)
            study.runs.add(data.run)
        running = Running(unit_study.baseline, found)
        unit_study.slips = slips_in(_plant(units[code], lines, schedule.rates_of(code), running))
    study.periods = dict(sorted(periods.items()))
    study.runs.discard("")
    return study


def _plant(unit: UnitSummary, valued: list[ValuedLine], rates: Rates, running: Running) -> Plant:
    kind, capacity = kind_of_plant(unit.fuel_type), (unit.capacity_mw, unit.import_mw)
    lines, value = [each.line for each in valued], sum((each.volume_value for each in valued), ZERO)
    return Plant(unit.code, kind, *capacity, lines, value, rates, running, _thresholds())


def _thresholds() -> Thresholds:
    return Thresholds(
        settings.P232_USUAL_RATES, settings.P232_SLIP_MULTIPLE, settings.P232_LEAST_LOAD_PERCENT
    )
