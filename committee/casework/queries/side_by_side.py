"""An event's claims and units side by side, in a fixed number of queries."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from django.core.cache import cache
from django.db.models import prefetch_related_objects

from claims.models import UNDECIDED, Claim
from claims.queries.cover import covers_of
from claims.queries.volumes import baselines_of
from claims.schedules.models import Schedule
from claims.schedules.queries.volume_study import studies_of
from claims.schedules.rules.study import UnitStudy
from committee.casework.queries import peers
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.figures import allowed_exceptional_costs, exceptional_costs
from committee.casework.rules.peers import (
    NO_LINES,
    Entry,
    Placing,
    Rate,
    most_striking_first,
    per_mw_and_hour,
    pooled,
)
from committee.casework.rules.side_by_side import Case, Gap, Rates, Row, total_gap
from p232site.core.amounts import ZERO
from p232site.market.models import Event
from pricing.reference.models import Load

_CACHE_SECONDS = 24 * 3600


class _FromLines(NamedTuple):
    """The figures for one unit that need its lines."""

    standby: Rate
    gap: Gap


class Comparison:
    """An event's claims, each unit placed on one measure. Only the caseload's claims are peers."""

    def __init__(self, event: Event, caseload: Caseload, measure: str) -> None:
        self._caseload, claims = caseload, caseload.claims
        prefetch_related_objects(claims, "party")
        self._measures = peers.measures_for(black_start=event.is_black_start)
        self._lines = _from_lines(event, claims) if event.is_black_start else {}
        if event.is_black_start:
            standby = {key: each.standby for key, each in self._lines.items()}
            entries = peers.unit_entries(claims, standby)
        else:
            entries = peers.claim_entries(caseload)
        among, covers = peers.latest_as_peers(claims, entries), covers_of(claims)
        self._placings = {
            claim: [among.placing(each, measure) for each in entries[claim.pk] or [_blank(claim)]]
            for claim in claims
        }
        self._cases = {claim: self._case(claim, covers[claim.pk].percent) for claim in claims}

    def by_unit(self) -> list[Row]:
        return [self._row(c, [each]) for c, of_claim in self._placings.items() for each in of_claim]

    def by_claim(self) -> list[Row]:
        return [self._row(claim, each) for claim, each in self._placings.items()]

    def _row(self, claim: Claim, placings: Sequence[Placing]) -> Row:
        entries = [placing.entry for placing in placings]
        return Row(
            case=self._cases[claim],
            units=[entry.code for entry in entries],
            fuel_types=sorted({entry.fuel_type for entry in entries}),
            rates={
                measure: Rates(
                    pooled([entry.claimed[measure] for entry in entries]),
                    pooled([entry.allowed[measure] for entry in entries]),
                )
                for measure in self._measures
            },
            claimed_gap=self._gap(claim.schedule, entries),
            allowed_gap=self._gap(peers.allowed_schedule(claim), entries),
            placing=most_striking_first(placings)[0],
        )

    def _gap(self, schedule: Schedule | None, entries: Sequence[Entry]) -> Gap:
        keys = [(schedule.pk, entry.code) for entry in entries] if schedule else []
        return total_gap(self._lines[key].gap for key in keys if key in self._lines)

    def _case(self, claim: Claim, cover: int | None) -> Case:
        if claim.schedule:
            sums = claim.schedule.amount, (peers.allowed_schedule(claim) or claim.schedule).amount
        else:
            claimed = exceptional_costs(claim)
            allowed = allowed_exceptional_costs(self._caseload.assessment(claim))
            sums = sum(claimed.values(), ZERO), sum(allowed.values(), ZERO)
        party, status = claim.party, claim.get_state_display()
        is_undecided = claim.state in UNDECIDED
        return Case(claim.reference, party.code, party.name, status, is_undecided, *sums, cover)


def _blank(claim: Claim) -> Entry:
    """Return an entry for a claim with no lines, such as one on paper, so that it is listed."""
    return Entry(claim.party_id, "", "", NO_LINES, NO_LINES)


def _from_lines(event: Event, claims: Sequence[Claim]) -> dict[tuple[int, str], _FromLines]:
    """Return each schedule's units' figures, by its key and their IDs.

    An event can have too many lines to read at every click, so the results are cached together.
    Each depends only on its own schedule and on published data, so all readers share the cache.
    """
    baselines = {
        schedule: baselines_of(claim)
        for claim in claims
        for schedule in filter(None, [claim.schedule, peers.allowed_schedule(claim)])
    }
    latest_load = Load.objects.values_list("pk", "loaded_at").first()
    versions = {each: (each.digest, baselines[each], latest_load) for each in baselines}
    kept: dict[int, tuple[object, Mapping[str, _FromLines]]]
    kept = cache.get(name := f"comparison:{event.pk}", {})
    if stale := [each for each in baselines if kept.get(each.pk, [None])[0] != versions[each]]:
        for each, study in studies_of({each: baselines[each] for each in stale}).items():
            units = {code: _reduced(unit) for code, unit in study.units.items()}
            kept[each.pk] = versions[each], units
        cache.set(name, kept, _CACHE_SECONDS)
    return {(each.pk, code): unit for each in baselines for code, unit in kept[each.pk][1].items()}


def _reduced(unit: UnitStudy) -> _FromLines:
    return _FromLines(
        per_mw_and_hour(unit.standby, unit.capacity_mw, unit.standby_periods),
        Gap(unit.lines, unit.compared, unit.differing, unit.difference_mwh, unit.suggested_mwh),
    )
