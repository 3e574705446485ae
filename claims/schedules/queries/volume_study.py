"""Comparing a schedule's volumes with Elexon's published ones, and with its units' capacity."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from django.core.cache import cache

from claims.schedules.models import Schedule
from claims.schedules.queries.contents import Contents
from claims.schedules.rules.lines import Place
from claims.schedules.rules.study import PeriodStudy, Study, UnitStudy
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
        each: f"volume-study-2:{each.pk}:{each.event_id}"
        for each in schedules
        if each.line_count > _LINES_WORTH_CACHING
    }
    latest_load = keys and Load.objects.values_list("pk", "loaded_at").first()
    versions = {
        each: (each.digest, each.volume_value, each.unit_count, schedules[each], latest_load)
        for each in keys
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
    for unit in contents.units(schedule):
        study.units[unit.code] = UnitStudy(unit.capacity_mw, baseline=baselines.of(unit.code))
    for valued in contents.valued_lines(schedule):
        line, unit_study = valued.line, study.units[valued.line.bm_unit]
        data, price = published.get(line.place, Published()), terms[line.day_and_period].sell_price
        unit_study.add(valued, data.suggested(unit_study.baseline), price or ZERO)
        periods[line.day_and_period].add(line.volume_mwh, data)
        study.runs.add(data.run)
    study.periods = dict(sorted(periods.items()))
    study.runs.discard("")
    return study
