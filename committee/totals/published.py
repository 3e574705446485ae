"""All that the public may know. Pages, files and the API read nothing else."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from uuid import UUID

from committee.totals.models import Release
from p232site.core.london import london_date
from p232site.market.models import Event


@dataclass(frozen=True)
class Figures:
    released_on: date
    claimed: Decimal
    approved: Decimal


@dataclass(frozen=True)
class EventTotals:
    event: Event
    history: tuple[Figures, ...]

    @property
    def latest(self) -> Figures:
        return self.history[-1]


def released_totals(event_id: UUID | None = None) -> list[EventTotals]:
    """Each event that has had a release, newest first, with its releases oldest first."""
    releases = Release.objects.select_related("event").order_by(
        "-event__starts_at", "event_id", "number"
    )
    if event_id:
        releases = releases.filter(event=event_id)
    return [
        EventTotals(
            event,
            tuple(Figures(london_date(r.released_at), r.claimed, r.approved) for r in history),
        )
        for event, history in groupby(releases, lambda release: release.event)
    ]
