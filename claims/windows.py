"""The things a Party may claim for. Each has its own deadline."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Self

from django.db.models import QuerySet

from claims.models import Claim
from p232site.market.models import Direction, Event, Instruction, Party


@dataclass(frozen=True)
class Window:
    event: Event
    party: Party
    direction: Direction | None = None

    @classmethod
    def of(cls, claim: Claim) -> Self:
        return cls(claim.event, claim.party, claim.direction)

    @property
    def key(self) -> str:
        return f"{self.event.pk}:{self.party.pk}:{self.direction and self.direction.pk}"

    @property
    def last_day(self) -> date | None:
        """The day that the deadline counts from, once it is known."""
        return self.event.last_day

    def has_opened(self, now: datetime) -> bool:
        return self.event.has_ended(now)


def windows_under(instructions: QuerySet[Instruction]) -> list[Window]:
    """What these instructions entitle their Lead Parties to, latest event first."""
    qualifying = instructions.filter(qualifying_from__isnull=False, direction=None).order_by()
    keys = list(qualifying.values_list("event", "lead_party").distinct())
    events = Event.objects.in_bulk({key[0] for key in keys})
    parties = Party.objects.in_bulk({key[1] for key in keys})
    windows = [Window(events[event], parties[party]) for event, party in keys]
    return sorted(windows, key=lambda each: (-each.event.starts_at.timestamp(), each.party.code))
