"""Claims' rates, and their peers among the claims that one reader may see, in a few queries."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from fractions import Fraction
from functools import reduce
from operator import add
from typing import Any, NamedTuple
from uuid import UUID

from django.conf import settings
from django.db.models import ExpressionWrapper, F

from claims.models import Claim
from claims.models.claim import ClaimQuerySet
from claims.schedules.models import Schedule, UnitTotal
from committee.casework.models.headings import cost_headings
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.figures import allowed_exceptional_costs, exceptional_costs
from committee.casework.rules import peers as rules
from committee.casework.rules.peers import COST, FUEL, STANDBY, Entry, Peers, Placing, Rate
from p232site.core.amounts import ZERO
from p232site.core.fields import MoneyField
from p232site.core.london import start_of_day
from p232site.market.models import Instruction
from p232site.market.rules.fuel_types import fuel_name

# For each schedule's key and BM Unit, its standby rate. Only the schedule's lines can give that.
StandbyRates = Mapping[tuple[int, str], Rate]

_AVOIDABLE_COST = ExpressionWrapper(
    reduce(add, map(F, cost_headings(black_start=True))) - F("savings"), output_field=MoneyField()
)
_DAY, _SECOND = timedelta(days=1), timedelta(seconds=1)
_UNITS_SHOWN = 5


class Places(NamedTuple):
    """A claim's place among its peers. `casework/parts/places.html` shows it."""

    measures: list[str]
    rows: list[list[Placing]]  # for each of its most striking units, one for each measure
    more: int  # the number of units left out

    @property
    def lacks_fuel_type(self) -> bool:
        return any(not row[0].entry.fuel_type for row in self.rows)


def measures_for(*, black_start: bool) -> dict[str, str]:
    return rules.BLACK_START_MEASURES if black_start else rules.FUEL_SECURITY_MEASURES


def allowed_schedule(claim: Claim) -> Schedule | None:
    """Return the schedule as allowed, so that a finding can cure a warning (COMMITTEE-12)."""
    assessment = getattr(claim, "assessment", None)
    return (assessment and assessment.schedule) or claim.schedule


def peers_among(entries: Iterable[Entry]) -> Peers:
    return Peers(entries, fewest=settings.P232_OUTLIER_PEERS, ratio=settings.P232_OUTLIER_RATIO)


def places_of(claims: Iterable[Claim], visible: ClaimQuerySet) -> dict[UUID, Places]:
    """Return each claim's place on fuel and on all costs, among the claims that are `visible`."""
    claims = list(claims)
    black_start = [claim for claim in claims if claim.is_black_start]
    entries = unit_entries(black_start)
    peers = unit_peers(black_start, entries, visible)
    for event_id in {claim.event_id for claim in claims if not claim.is_black_start}:
        caseload = Caseload(visible.live().filter(event=event_id))
        entries |= (of_event := claim_entries(caseload))
        peers[event_id] = latest_as_peers(caseload.claims, of_event)
    return {
        claim.pk: places_among(claim, entries[claim.pk], peers[claim.event_id])
        for claim in claims
        if claim.stands and entries.get(claim.pk)
    }


def places_among(claim: Claim, entries: Sequence[Entry], peers: Peers) -> Places:
    placings = (peers.placing(entry, measure) for entry in entries for measure in (FUEL, COST))
    in_order = {each.entry.code: each.entry for each in rules.most_striking_first(placings)}
    shown, labels = (
        list(in_order.values())[:_UNITS_SHOWN],
        measures_for(black_start=claim.is_black_start),
    )
    return Places(
        [labels[FUEL], labels[COST]],
        [[peers.placing(entry, FUEL), peers.placing(entry, COST)] for entry in shown],
        len(entries) - len(shown),
    )


def unit_entries(
    claims: Sequence[Claim], standby: StandbyRates | None = None
) -> dict[UUID, list[Entry]]:
    """Return an entry for each BM Unit of each Black Start claim, in one query."""
    pairs = {c: (c.schedule_id, each.pk) for c in claims if (each := allowed_schedule(c))}
    totals: dict[int | None, dict[str, Entry]] = defaultdict(dict)
    for key, _, entry in _unit_totals(schedule__in={k for pair in pairs.values() for k in pair}):
        from_lines = {STANDBY: standby[key, entry.code]} if standby else {}
        totals[key][entry.code] = entry._replace(claimed={**entry.claimed, **from_lines})
    entries: dict[UUID, list[Entry]] = {claim.pk: [] for claim in claims}
    for claim, keys in pairs.items():
        claimed, allowed = (totals[key] for key in keys)
        for code, entry in sorted((claimed | allowed).items()):
            before, after = (
                of[code].claimed if code in of else rules.NO_LINES for of in (claimed, allowed)
            )
            entries[claim.pk].append(entry._replace(claimed=before, allowed=after))
    return entries


def unit_peers(
    claims: Sequence[Claim], entries: Mapping[UUID, list[Entry]], visible: ClaimQuerySet
) -> dict[UUID, Peers]:
    """Return, by event, the peers of these Black Start claims' entries, in one query."""
    events = {claim.event_id for claim in claims}
    found: dict[UUID, list[Entry]] = defaultdict(list)
    if any(entries[claim.pk] for claim in claims):
        schedules = visible.live().filter(event__in=events).order_by().values("schedule")
        for _, event_id, entry in _unit_totals(schedule__in=schedules):
            found[event_id].append(entry)
    return {event_id: peers_among(found[event_id]) for event_id in events}


def _unit_totals(**among: Any) -> Iterable[tuple[int, UUID, Entry]]:
    """Yield the schedule, event and rates of each unit that has lines."""
    rows = UnitTotal.objects.filter(**among).exclude(line_count=0).order_by()
    for key, event_id, party_id, code, *fuel_types, fuel, cost, mwh, largest in rows.values_list(
        *("schedule", "schedule__event", "schedule__party", "code"),
        *("bm_unit__registered_fuel_type", "bm_unit__entered_fuel_type"),
        *("fuel", _AVOIDABLE_COST, "volume_mwh", "largest_volume_mwh"),
    ):
        rates = {FUEL: rules.per_mwh(fuel, mwh, largest), COST: rules.per_mwh(cost, mwh, largest)}
        yield key, event_id, Entry(party_id, code, fuel_name(*fuel_types), rates, rates)


def claim_entries(caseload: Caseload) -> dict[UUID, list[Entry]]:
    """Return one entry for each Fuel Security claim, whose costs are not given by unit."""
    entries = {}
    for claim in caseload.claims:
        directed, claimed = caseload.instructions(claim), exceptional_costs(claim)
        allowed = allowed_exceptional_costs(caseload.assessment(claim))
        fuel_types = {each.bm_unit.fuel_type for each in directed}
        is_known = fuel_types and "" not in fuel_types
        fuel_type = "" if not is_known else rules.MIXED if len(fuel_types) > 1 else min(fuel_types)
        quantity, lacking = _mw_days(claim, directed)
        before, after = (
            {
                FUEL: Rate(costs["fuel"], quantity, lacking),
                COST: Rate(sum(costs.values(), ZERO), quantity, lacking),
            }
            for costs in (claimed, allowed)
        )
        codes = ", ".join(sorted({each.bm_unit.code for each in directed}))
        entries[claim.pk] = [Entry(claim.party_id, codes, fuel_type, before, after)]
    return entries


def latest_as_peers(claims: Iterable[Claim], entries: Mapping[UUID, list[Entry]]) -> Peers:
    """Return the peers among live claims. Each /02 restates the last, so a series counts once."""
    in_turn = sorted(claims, key=lambda claim: claim.position or 0)
    latest = {(claim.party_id, claim.direction_id): entries[claim.pk] for claim in in_turn}
    return peers_among(entry for of_claim in latest.values() for entry in of_claim)


def _mw_days(claim: Claim, directed: Sequence[Instruction]) -> tuple[Fraction, str]:
    """Return the capacity directed times its days in the Security Period, or why there is none."""
    total, ends = (
        Fraction(),
        start_of_day(claim.costs_to + _DAY) if claim.costs_to else claim.lodged_at,
    )
    if claim.stage == Claim.Stage.ANTICIPATION:
        return total, "Anticipation claim"
    for each in directed:
        if (capacity := each.bm_unit.generation_capacity_mw or ZERO) <= 0:
            return total, rules.NO_CAPACITY
        first = max(filter(None, [each.starts_at, each.qualifying_from, claim.event.starts_at]))
        last = min(filter(None, [each.qualifying_until, claim.event.ends_at, ends]))
        total += Fraction(capacity) * Fraction(max((last - first) // _SECOND, 0), _DAY // _SECOND)
    return total, "" if total else "No days directed"
