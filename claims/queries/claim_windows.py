"""Claim windows: the things that a Party may claim for, each with its own deadline."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Self
from uuid import UUID

from django.db.models import Case, Min, QuerySet, When

from claims.models import Claim, ExtensionRequest
from p232site.core.london import london_date
from p232site.market.models import Direction, Event, Instruction, Party

Stage = Claim.Stage


@dataclass(frozen=True)
class Window:
    """What one Party may claim for: a Black Start Period, or one stage of a direction (G5.3.1)."""

    event: Event
    party: Party
    direction: Direction | None = None
    stage: str = Stage.FINAL
    costs_to: date | None = None

    @classmethod
    def of(cls, record: Claim | ExtensionRequest) -> Self:
        costs_to = record.costs_to if isinstance(record, Claim) else None
        return cls(record.event, record.party, record.direction, record.stage, costs_to)

    def __str__(self) -> str:
        if self.direction is None:
            return f"claim for {self.event}"
        return f"{self.stage} claim under direction {self.direction}"

    @property
    def subject(self) -> Event | Direction:
        return self.direction or self.event

    @property
    def series(self) -> tuple[UUID, int, UUID | None]:
        """The keys of its event, Party and direction, which all of its stages share."""
        return self.event.pk, self.party.pk, self.direction.pk if self.direction else None

    @property
    def binding(self) -> Self:
        """The window whose deadline counts. A final claim can take what an interim one missed."""
        is_interim = self.stage == Stage.INTERIM
        return replace(self, stage=Stage.FINAL, costs_to=None) if is_interim else self

    @property
    def key(self) -> str:
        return f"{self.subject.pk}:{self.party.pk}:{self.stage}"

    @property
    def last_day(self) -> date | None:
        """The day that the deadline counts from, once it is known."""
        if self.stage == Stage.ANTICIPATION:
            return self.event.first_day
        return self.costs_to if self.stage == Stage.INTERIM else self.event.last_day

    def has_opened(self, now: datetime) -> bool:
        if self.stage == Stage.ANTICIPATION:
            return self.event.starts_at <= now
        if self.stage == Stage.INTERIM:
            return self.costs_to is not None and self.costs_to <= london_date(now)
        return self.event.has_ended(now)

    def is_met_by(self, stage: str, costs_to: date | None) -> bool:
        """Whether a lodged claim in the same series leaves nothing to claim here."""
        if stage in (self.stage, Stage.FINAL):
            return True
        spans_anticipation = costs_to is not None and costs_to >= self.event.first_day
        return self.stage == Stage.ANTICIPATION and spans_anticipation


def has_anticipation(event: Event, direction: Direction | None) -> bool:
    return direction is not None and direction.given_at < event.starts_at


def windows_under(instructions: QuerySet[Instruction]) -> list[Window]:
    """Return the windows that these instructions give their Lead Parties, latest event first.

    Interim windows are left out: the Party chooses their dates, and loses nothing by missing one.
    """
    qualifying = instructions.filter(qualifying_from__isnull=False)
    ordered = qualifying.order_by("-event__starts_at", "event", "lead_party", "direction")
    led_since = Case(When(taken_over_on=None, then="direction__given_at"), default="starts_at")
    keys = list(ordered.values_list("event", "lead_party", "direction").annotate(s=Min(led_since)))
    events = Event.objects.in_bulk({key[0] for key in keys})
    parties = Party.objects.in_bulk({key[1] for key in keys})
    directions = Direction.objects.in_bulk({key[2] for key in keys} - {None})
    windows = []
    for event_id, party_id, direction_id, since in keys:
        event, party, direction = events[event_id], parties[party_id], directions.get(direction_id)
        # A Party that took its units over in the Security Period anticipated nothing (EVENT-7).
        if has_anticipation(event, direction) and since < event.starts_at:
            windows.append(Window(event, party, direction, Stage.ANTICIPATION))
        windows.append(Window(event, party, direction))
    return windows
