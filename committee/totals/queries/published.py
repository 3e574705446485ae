"""The released totals. Public pages, files and the API read nothing else."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from uuid import UUID

from django.db.models import QuerySet

from committee.totals.models import Release
from p232site.core.london import london_date
from p232site.market.models import Event


@dataclass(frozen=True)
class Figures:
    released_on: date
    claimed: Decimal
    approved: Decimal
    rounded_to: Decimal | None = None


@dataclass(frozen=True)
class EventTotals:
    event: Event
    history: tuple[Figures, ...]

    @property
    def latest(self) -> Figures:
        return self.history[-1]


def released_events() -> QuerySet[Event, UUID]:
    """Return the ids of events that have a release, in the order of `released_totals`."""
    events = Event.objects.filter(pk__in=Release.objects.values("event"))
    return events.order_by("-starts_at", "pk").values_list("pk", flat=True)


def released_totals(*event_ids: UUID) -> list[EventTotals]:
    """Return the releases (oldest first) of these events, or of all events (newest first)."""
    releases = Release.objects.select_related("event").order_by(
        "-event__starts_at", "event_id", "number"
    )
    if event_ids:
        releases = releases.filter(event__in=event_ids)
    return [
        EventTotals(
            event,
            tuple(Figures(london_date(r.released_at), *r.published, r.rounded_to) for r in history),
        )
        for event, history in groupby(releases, lambda release: release.event)
    ]
