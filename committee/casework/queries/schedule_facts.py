"""Reducing many Black Start claims' allowed schedules to the facts that the checks need."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from uuid import UUID

from django.db.models import Exists, OuterRef

from claims.models import Claim, State
from claims.queries.volumes import baselines_of
from claims.schedules.models import PeriodTotal, Schedule, SettlementData, UnitTotal
from claims.schedules.queries.contents import Contents
from claims.schedules.queries.stored_lines import read_lines
from claims.schedules.queries.volume_study import studies_of
from claims.schedules.rules.study import Study
from committee.casework.queries.caseload import Caseload, grouped
from committee.casework.queries.grounds import award_at_corrected_price
from committee.casework.rules.facts import Overlap, ScheduleFacts
from pricing.imbalance.queries.in_force import EventPrices, event_prices


class ScheduleLoader:
    """`allowed` has each claim's schedule as allowed: once it is determined, the decision's."""

    def __init__(self, caseload: Caseload, allowed: Mapping[Claim, Schedule]) -> None:
        self._caseload, self._allowed = caseload, allowed
        self._contents = Contents(allowed.values())

    def study(self, claim: Claim) -> Study | None:
        return self._studies[self._allowed[claim]] if claim in self._allowed else None

    def facts(self, claim: Claim) -> ScheduleFacts | None:
        if (schedule := self._allowed.get(claim)) is None:
            return None
        workings, prices = self._caseload.assessment(claim).workings, self._prices[claim.event_id]
        volumes, units = workings.get("volumes", {}), self._contents.units(schedule)
        data_used = (schedule.loss_multipliers_id, schedule.positions_id)
        facts = ScheduleFacts(
            digest=schedule.digest,
            awaiting=schedule.awaiting,
            missing={unit.code: unit.missing_count for unit in units if unit.missing_count},
            uninstructed=(workings.get("uninstructed") or {}).get("units", {}),
            from_interim_run=volumes.get("interim", {}),
            revised_by_later_run=volumes.get("revised", {}),
            loaded_runs=frozenset(self._runs[key] for key in data_used if key),
            price_in_doubt=bool(schedule.volume_value) and _was_set_on_old_dates(prices),
            overlaps=self._overlaps(claim, schedule),
        )
        if schedule.determined_at is None:
            return facts
        nets = {each.line.place: each.net for each in self._contents.valued_lines(schedule)}
        instructed = self._caseload.instructed_places(claim)
        return replace(
            facts,
            awarded_uninstructed={at: net for at, net in nets.items() if at not in instructed},
            instructed_not_awarded=frozenset(instructed - nets.keys()),
            award_at_corrected_price=award_at_corrected_price(schedule, self._contents, prices),
        )

    def _overlaps(self, claim: Claim, schedule: Schedule) -> list[Overlap]:
        others = {
            other: reference
            for unit in self._contents.units(schedule)
            if unit.line_count
            for other, reference in self._awards_by_unit[claim.event_id, unit.code]
            if reference != claim.reference
        }
        if not others:
            return []
        nets = {each.line.place: each.net for each in self._contents.valued_lines(schedule)}
        overlaps = []
        for key, reference in sorted(others.items()):
            places = (line.place for line in read_lines(Schedule(pk=key)))
            overlaps.append(Overlap(reference, {at: nets[at] for at in places if at in nets}))
        return overlaps

    @cached_property
    def _awards_by_unit(self) -> dict[tuple[UUID, str], list[tuple[int, str]]]:
        """The schedule and claim of each standing award for the same units on the same days.

        They may be in any event, because a corrected event keeps its old awards. An award that has
        been reopened stops no other (EVENT-7).
        """
        awards = defaultdict(list)
        for event_id, schedules in grouped(self._allowed.values(), lambda s: s.event_id).items():
            codes = {unit.code for each in schedules for unit in self._contents.units(each)}
            days = {day for each in schedules for day, _ in self._contents.terms(each)}
            rows = UnitTotal.objects.filter(
                Exists(PeriodTotal.objects.filter(day__in=days, schedule=OuterRef("schedule"))),
                bm_unit__code__in=codes,
                schedule__decision__outcome__replaced_by=None,
                schedule__decision__claim__state=State.DETERMINED,
            ).exclude(line_count=0)
            for code, key, reference in rows.order_by().values_list(
                "code", "schedule", "schedule__decision__claim__reference"
            ):
                awards[event_id, code].append((key, reference))
        return awards

    @cached_property
    def _studies(self) -> dict[Schedule, Study]:
        baselines = {schedule: baselines_of(claim) for claim, schedule in self._allowed.items()}
        return studies_of(baselines, self._contents)

    @cached_property
    def _prices(self) -> dict[UUID, EventPrices]:
        return {event.pk: event_prices(event) for event in {c.event for c in self._allowed}}

    @cached_property
    def _runs(self) -> dict[UUID, str]:
        data = SettlementData.objects.filter(event__in=self._caseload.event_ids)
        return dict(data.values_list("pk", "settlement_run"))


def _was_set_on_old_dates(prices: EventPrices) -> bool:
    first_day = prices.event.first_day
    return any(p.is_approved and p.method and p.first_day != first_day for p in prices.versions)
