"""Checks that compare a claim with others. They use only claims that the reader may see."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from operator import itemgetter
from uuid import UUID

from django.conf import settings

from claims.models import Claim, Evidence, State
from claims.models.claim import ClaimQuerySet
from claims.rules.checks import Check, shortened
from claims.schedules.models import Schedule
from committee.casework.queries.caseload import grouped
from committee.casework.queries.peers import (
    Places,
    allowed_schedule,
    places_among,
    places_of,
    unit_entries,
    unit_peers,
)
from committee.casework.rules import checks as rules
from committee.casework.rules.peers import COST, Entry, Peers, Placing, outlying_units


@dataclass(frozen=True)
class Neighbours:
    """The Party's other claims, and its units' peers' costs per MWh, that the reader may see."""

    same_party: list[UUID]
    costs_per_mwh: list[Decimal]
    visible: ClaimQuerySet | None = None
    copies: list[tuple[str, str]] | None = None  # this claim's files in those: name, and claim
    placings: list[Placing] | None = None  # of each of its units among those peers
    units: Sequence[Entry] = ()  # its own
    peers: Peers | None = None


def neighbours_of(claim: Claim, visible: ClaimQuerySet) -> Neighbours:
    return neighbours_of_each([claim], visible)[claim.pk]


def neighbours_of_each(claims: Sequence[Claim], visible: ClaimQuerySet) -> dict[UUID, Neighbours]:
    """Return what to compare each claim with. Only a Black Start claim has a cost per MWh."""
    own = visible.filter(party__in={claim.party_id for claim in claims}).order_by()
    by_party = grouped(own.values_list("party", "pk"), itemgetter(0))
    siblings = {c.pk: [pk for _, pk in by_party[c.party_id] if pk != c.pk] for c in claims}
    copies, entries = _copies_among(siblings), unit_entries(claims)
    peers, found = unit_peers(claims, entries, visible), {}
    for claim in claims:
        among, units = peers[claim.event_id], entries[claim.pk]
        of_each_type = {unit.fuel_type: unit for unit in units}.values()
        rates = [rate for unit in of_each_type for rate in among.rates_beside(unit, COST)]
        placings = [among.placing_for_warning(unit) for unit in units]
        found[claim.pk] = Neighbours(
            siblings[claim.pk], rates, visible, copies[claim.pk], placings, units, among
        )
    return found


def places_beside(claim: Claim, neighbours: Neighbours, visible: ClaimQuerySet) -> Places | None:
    """Return the claim's place among its peers, without reading any again that are known."""
    if claim.is_black_start and claim.stands and neighbours.units and neighbours.peers is not None:
        return places_among(claim, neighbours.units, neighbours.peers)
    return places_of([claim], visible).get(claim.pk)


def against_neighbours(claim: Claim, neighbours: Neighbours) -> list[Check]:
    if (copies := neighbours.copies) is None:
        copies = _copies_among({claim.pk: neighbours.same_party})[claim.pk]
    checks = shortened(
        Check(rules.REUSED, f"The same file is in {reference}, as {name}.")
        for name, reference in copies
    )
    if neighbours.placings is not None:
        return checks + shortened(outlying_units(neighbours.placings))
    # A program may give its own costs per MWh, to compare the whole claim with.
    if neighbours.costs_per_mwh and (rate := _rate(allowed_schedule(claim))) is not None:
        checks += rules.outlying_rate(
            rate,
            neighbours.costs_per_mwh,
            fewest=settings.P232_OUTLIER_PEERS,
            ratio=settings.P232_OUTLIER_RATIO,
            claimed=_rate(claim.schedule),
        )
    return checks


def _rate(schedule: Schedule | None) -> Decimal | None:
    if schedule is None or not schedule.volume_mwh:
        return None
    return schedule.avoidable_cost / abs(schedule.volume_mwh)


def _copies_among(siblings: Mapping[UUID, list[UUID]]) -> dict[UUID, list[tuple[str, str]]]:
    """Return, for each claim, where its files also appear among its siblings' evidence."""
    keys = {key for claim_id, others in siblings.items() if others for key in (claim_id, *others)}
    rows = Evidence.objects.filter(claim__in=keys).values_list(
        "claim", "file__sha256", "file__name", "claim__reference", "claim__state"
    )
    files, copies = grouped(rows, itemgetter(0)), {}
    for claim_id, others in siblings.items():
        own = {row[1] for row in files[claim_id]}
        copies[claim_id] = [
            (name, reference)
            for other in others
            for _, sha256, name, reference, state in files[other]
            # A replacement begins as a copy of the claim that it replaces.
            if sha256 in own and state not in (State.WITHDRAWN, State.INVALID)
        ]
    return copies
