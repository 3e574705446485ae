"""Things in a claim that deserve a second look. A flag decides nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from operator import add
from statistics import median
from uuid import UUID

from django.conf import settings
from django.db.models import ExpressionWrapper, F
from django.db.models.functions import Abs, Coalesce, Greatest
from django.template.defaultfilters import pluralize

from claims.models import Claim, Evidence, State
from claims.models.claim import ClaimQuerySet
from claims.schedules.models import Schedule
from committee.casework.figures import cost_headings
from p232site.core.amounts import VOLUME_PLACES, format_money, format_number
from p232site.core.fields import MoneyField, VolumeField

_MOST_NAMED = 5

_CAPACITY_MW = Greatest(
    Coalesce("bm_unit__generation_capacity_mw", 0, output_field=VolumeField()),
    Coalesce(Abs("bm_unit__demand_capacity_mw"), 0, output_field=VolumeField()),
)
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


def neighbours_of(claim: Claim, visible: ClaimQuerySet) -> Neighbours:
    """A claim for standby alone has no cost per MWh, and nor has one for Fuel Security."""
    near = visible.filter(party=claim.party_id).order_by()
    same_party = [pk for pk in near.values_list("pk", flat=True) if pk != claim.pk]
    if not (claim.schedule and claim.schedule.volume_mwh):
        return Neighbours(same_party, [])
    rivals = visible.live().filter(event=claim.event_id).exclude(pk=claim.pk).order_by()
    totals = rivals.values_list(_COST, "schedule__volume_mwh")
    return Neighbours(same_party, [cost / abs(volume) for cost, volume in totals if volume])


def flags_on(claim: Claim, allowed: Schedule | None, neighbours: Neighbours) -> list[Flag]:
    reused = _reused(claim, neighbours.same_party)
    checks = {"Evidence already used in another of this Party’s claims": reused}
    if claimed := claim.schedule:
        checks |= {
            "Volume beyond registered capacity": _beyond_capacity(claimed),
            # The lodged schedule is frozen. The committee's follows the instructions.
            "Periods that do not match the instructions on record": _unmatched(allowed or claimed),
            "Cost per MWh far from other claims": _outlying(claimed, neighbours.costs_per_mwh),
        }
    found = {title: list(details) for title, details in checks.items()}
    return [Flag(title, _shortened(details)) for title, details in found.items() if details]


def _shortened(details: list[str]) -> list[str]:
    if len(details) <= _MOST_NAMED + 1:
        return details
    return [*details[:_MOST_NAMED], f"And {len(details) - _MOST_NAMED:,} more."]


def _beyond_capacity(schedule: Schedule) -> Iterator[str]:
    """A period is half an hour. A unit with no capacity on the register cannot be judged."""
    units = schedule.units.annotate(capacity=_CAPACITY_MW).filter(
        capacity__gt=0, capacity__lt=F("largest_volume_mwh") + F("largest_volume_mwh")
    )
    for code, volume, capacity in units.values_list("code", "largest_volume_mwh", "capacity"):
        yield (
            f"{code} has {format_number(volume, VOLUME_PLACES)} MWh in one period, "
            f"more than half an hour at its {capacity.normalize():,f} MW."
        )


def _unmatched(schedule: Schedule) -> Iterator[str]:
    if not schedule.problems:
        return
    for unit in schedule.units.exclude(surplus_count=0, missing_count=0):
        if count := unit.surplus_count:
            yield f"{unit} claims for {count:,} period{pluralize(count)} with no instruction."
        if count := unit.missing_count:
            yield f"{unit} leaves out {count:,} instructed period{pluralize(count)} (G3.3.3)."


def _reused(claim: Claim, siblings: Sequence[UUID]) -> Iterator[str]:
    if not siblings:
        return
    hashes = claim.evidence.values("file__sha256")
    copies = Evidence.objects.filter(claim__in=siblings, file__sha256__in=hashes)
    # A replacement begins as a copy of the claim that it replaces.
    copies = copies.exclude(claim__state__in=[State.WITHDRAWN, State.INVALID])
    for name, reference in copies.values_list("file__name", "claim__reference"):
        yield f"The same file is in {reference}, as {name}."


def _outlying(schedule: Schedule, rates: Sequence[Decimal]) -> Iterator[str]:
    if len(rates) < settings.P232_OUTLIER_PEERS:
        return
    rate, usual = schedule.avoidable_cost / abs(schedule.volume_mwh), median(rates)
    low, high = sorted([usual / settings.P232_OUTLIER_RATIO, usual * settings.P232_OUTLIER_RATIO])
    if not low <= rate <= high:
        yield (
            f"Its Avoidable Costs come to {format_money(rate)} a MWh. The median of the "
            f"{len(rates):,} other claims that you can see for this event is {format_money(usual)}."
        )
