"""Checks that compare a claim with others, and so only with those that their reader may see."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from itertools import groupby
from operator import add
from uuid import UUID

from django.conf import settings
from django.db.models import ExpressionWrapper, F

from claims.checks import checks_on_lodged
from claims.models import Claim, Evidence, State
from claims.models.claim import ClaimQuerySet
from claims.rules.checks import Check, shortened
from claims.schedules.models import Schedule
from committee.casework.figures import cost_headings
from committee.casework.rules import checks as rules
from p232site.core.fields import MoneyField

_COST = ExpressionWrapper(
    reduce(add, (F(f"schedule__{name}") for name in cost_headings(black_start=True)))
    - F("schedule__savings"),
    output_field=MoneyField(),
)


@dataclass(frozen=True)
class Flag:
    title: str
    details: Sequence[str]


@dataclass(frozen=True)
class Neighbours:
    """What the reader can see of the claims around this one."""

    same_party: list[UUID]
    costs_per_mwh: list[Decimal]
    visible: ClaimQuerySet | None = None


def neighbours_of(claim: Claim, visible: ClaimQuerySet) -> Neighbours:
    """A claim for standby alone has no cost per MWh, and nor has one for Fuel Security."""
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


def flags_on(claim: Claim, allowed: Schedule | None, neighbours: Neighbours) -> list[Flag]:
    """The warnings that release 1.0 gave, by topic. Pages read `checks.checks_on`."""
    checks = checks_on_lodged(claim)
    if schedule := allowed or claim.schedule:
        lacking = schedule.units.exclude(missing_count=0).values_list("code", "missing_count")
        checks += rules.lacking_periods(dict(lacking))
        workings = claim.assessment.workings if allowed and hasattr(claim, "assessment") else {}
        checks += rules.uninstructed_claimed((workings.get("uninstructed") or {}).get("units", {}))
    topics = groupby(checks + against_neighbours(claim, neighbours), lambda check: check.topic)
    return [Flag(topic, [check.sentence for check in found]) for topic, found in topics]


def _reused(claim: Claim, siblings: Sequence[UUID]) -> Iterator[Check]:
    if not siblings:
        return
    hashes = claim.evidence.values("file__sha256")
    copies = Evidence.objects.filter(claim__in=siblings, file__sha256__in=hashes)
    # A replacement begins as a copy of the claim that it replaces.
    copies = copies.exclude(claim__state__in=[State.WITHDRAWN, State.INVALID])
    for name, reference in copies.values_list("file__name", "claim__reference"):
        topic = "Evidence already used in another of this Party’s claims"
        yield Check(topic, f"The same file is in {reference}, as {name}.")
