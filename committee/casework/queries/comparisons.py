"""Checks that compare a claim with others. They use only claims that the reader may see."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from operator import add
from uuid import UUID

from django.conf import settings
from django.db.models import ExpressionWrapper, F

from claims.models import Claim, Evidence, State
from claims.models.claim import ClaimQuerySet
from claims.rules.checks import Check, shortened
from committee.casework.models.headings import cost_headings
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


def neighbours_of(claim: Claim, visible: ClaimQuerySet) -> Neighbours:
    """Return what to compare a claim with. One with no volume has no cost per MWh to compare."""
    near = visible.filter(party=claim.party_id).order_by()
    same_party = [pk for pk in near.values_list("pk", flat=True) if pk != claim.pk]
    if not (claim.schedule and claim.schedule.volume_mwh):
        return Neighbours(same_party, [], visible)
    rivals = visible.live().filter(event=claim.event_id).exclude(pk=claim.pk).order_by()
    totals = rivals.values_list(_COST, "schedule__volume_mwh")
    rates = [cost / abs(volume) for cost, volume in totals if volume]
    return Neighbours(same_party, rates, visible)


def against_neighbours(claim: Claim, neighbours: Neighbours) -> list[Check]:
    checks = shortened(_reused(claim, neighbours.same_party))
    if (schedule := claim.schedule) and neighbours.costs_per_mwh:
        checks += rules.outlying_rate(
            schedule.avoidable_cost / abs(schedule.volume_mwh),
            neighbours.costs_per_mwh,
            fewest=settings.P232_OUTLIER_PEERS,
            ratio=settings.P232_OUTLIER_RATIO,
        )
    return checks


def _reused(claim: Claim, siblings: Sequence[UUID]) -> Iterator[Check]:
    if not siblings:
        return
    hashes = claim.evidence.values("file__sha256")
    copies = Evidence.objects.filter(claim__in=siblings, file__sha256__in=hashes)
    # A replacement begins as a copy of the claim that it replaces.
    copies = copies.exclude(claim__state__in=[State.WITHDRAWN, State.INVALID])
    for name, reference in copies.values_list("file__name", "claim__reference"):
        yield Check(rules.REUSED, f"The same file is in {reference}, as {name}.")
