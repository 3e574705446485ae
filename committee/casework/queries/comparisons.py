"""Checks that compare a claim with others. They use only claims that the reader may see."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from operator import add, itemgetter
from uuid import UUID

from django.conf import settings
from django.db.models import ExpressionWrapper, F

from claims.models import Claim, Evidence, State
from claims.models.claim import ClaimQuerySet
from claims.rules.checks import Check, shortened
from claims.schedules.models import Schedule
from committee.casework.models.headings import cost_headings
from committee.casework.queries.caseload import grouped
from committee.casework.rules import checks as rules
from p232site.core.fields import MoneyField

_COST = ExpressionWrapper(
    reduce(add, (F(f"schedule__{name}") for name in cost_headings(black_start=True)))
    - F("schedule__savings"),
    output_field=MoneyField(),
)


@dataclass(frozen=True)
class Neighbours:
    """The Party's other claims, and the event's other costs per MWh, that the reader may see."""

    same_party: list[UUID]
    costs_per_mwh: list[Decimal]
    visible: ClaimQuerySet | None = None
    copies: list[tuple[str, str]] | None = None  # this claim's files in those: name, and claim


def neighbours_of(claim: Claim, visible: ClaimQuerySet) -> Neighbours:
    return neighbours_of_each([claim], visible)[claim.pk]


def neighbours_of_each(claims: Sequence[Claim], visible: ClaimQuerySet) -> dict[UUID, Neighbours]:
    """Return what to compare each claim with. One with no volume has no cost per MWh to compare."""
    own = visible.filter(party__in={claim.party_id for claim in claims}).order_by()
    by_party = grouped(own.values_list("party", "pk"), itemgetter(0))
    with_volume = {c.pk: c for c in claims if _rate(_allowed_schedule(c)) is not None}
    rivals = visible.live().filter(event__in={each.event_id for each in with_volume.values()})
    totals = rivals.order_by().values_list("event", "pk", _COST, "schedule__volume_mwh")
    rates = grouped(((e, pk, cost / abs(mwh)) for e, pk, cost, mwh in totals if mwh), itemgetter(0))
    siblings = {c.pk: [pk for _, pk in by_party[c.party_id] if pk != c.pk] for c in claims}
    copies = _copies_among(siblings)
    return {
        claim.pk: Neighbours(
            siblings[claim.pk],
            [
                rate
                for _, pk, rate in rates[claim.event_id]
                if pk != claim.pk and claim.pk in with_volume
            ],
            visible,
            copies[claim.pk],
        )
        for claim in claims
    }


def against_neighbours(claim: Claim, neighbours: Neighbours) -> list[Check]:
    if (copies := neighbours.copies) is None:
        copies = _copies_among({claim.pk: neighbours.same_party})[claim.pk]
    checks = shortened(
        Check(rules.REUSED, f"The same file is in {reference}, as {name}.")
        for name, reference in copies
    )
    if neighbours.costs_per_mwh and (rate := _rate(_allowed_schedule(claim))) is not None:
        checks += rules.outlying_rate(
            rate,
            neighbours.costs_per_mwh,
            fewest=settings.P232_OUTLIER_PEERS,
            ratio=settings.P232_OUTLIER_RATIO,
            claimed=_rate(claim.schedule),
        )
    return checks


def _allowed_schedule(claim: Claim) -> Schedule | None:
    """Return the schedule as allowed, so that a finding can cure a warning (COMMITTEE-12)."""
    assessment = getattr(claim, "assessment", None)
    return (assessment and assessment.schedule) or claim.schedule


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
