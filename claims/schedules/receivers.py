"""Mark schedules stale when a change elsewhere alters what they must cover or are worth."""

from collections.abc import Collection
from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from claims.models import Outcome
from claims.schedules.actions.price_changes import mark_stale
from claims.schedules.models import PeriodTotal, Schedule
from p232site.market.models import Event
from p232site.market.signals import event_changed, instructions_changed
from pricing.imbalance.signals import price_changed
from pricing.reference.readers import Kind
from pricing.reference.signals import reference_data_changed


@receiver([event_changed, price_changed])
def follow_event(*, event: Event, corrected: bool = False, **_: Any) -> None:
    mark_stale(Schedule.objects.filter(event=event), undecided_too=corrected)


@receiver(instructions_changed)
def follow_instructions(*, event: Event, party_ids: Collection[int], **_: Any) -> None:
    mark_stale(Schedule.objects.filter(event=event, party__in=party_ids))


@receiver(reference_data_changed)
def follow_system_prices(*, kind: Kind, **_: Any) -> None:
    if kind is Kind.PRICES:
        unsuspended = PeriodTotal.objects.filter(suspended=False)
        mark_stale(Schedule.objects.filter(pk__in=unsuspended.values("schedule")))


@receiver(post_save, sender=Outcome)
def follow_determinations(*, instance: Outcome, created: bool, **_: Any) -> None:
    """Mark schedules stale after a determination (G3.3.2(d)(ii)).

    Where the sell and buy prices differ, one Party's award can change B for the others.
    """
    if created:
        mark_stale(Schedule.objects.filter(event=instance.claim.event_id, positions__isnull=False))
