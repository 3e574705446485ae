"""The deadlines that a draft must meet as it stands. A form /02 can have two (CLAIM-4)."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime

from claims.models import Claim
from claims.queries.claim_windows import Stage, Window, has_anticipation
from claims.queries.deadlines import Countdown, Deadlines
from claims.queries.exceptional_costs import new_anticipation_costs


@dataclass(frozen=True)
class DraftDeadline:
    window: Window
    countdown: Countdown
    is_for_anticipation_costs: bool = False  # in a claim of a later stage

    @property
    def day(self) -> date:
        return self.countdown.day

    @property
    def closes_at(self) -> datetime | None:
        """The end of the Security Period, if that stops an interim claim on this day."""
        event = self.window.event
        is_cut_short = self.window.stage == Stage.INTERIM and self.day == event.last_day
        return event.ends_at if is_cut_short else None


def deadlines_on(
    claims: Iterable[Claim], now: datetime, deadlines: Deadlines
) -> dict[Claim, list[DraftDeadline]]:
    """Return the known deadlines that bind each claim, earliest first, in at most one query.

    Anticipation costs that no other claim has stated in time have a deadline of their own.
    """
    claims, found = list(claims), {}
    new_costs = new_anticipation_costs(claims)
    for claim in claims:
        own = Window.of(claim)
        early = replace(own, stage=Stage.ANTICIPATION, costs_to=None)
        binds = early != own and new_costs[claim.pk] and has_anticipation(own.event, own.direction)
        known = [
            DraftDeadline(window, countdown, is_for_anticipation_costs=window != own)
            for window in ([own, early] if binds else [own])
            if (countdown := deadlines.countdown(deadlines.of(window), now))
        ]
        found[claim] = sorted(known, key=lambda each: each.day)
    return found


def earliest_deadline(claim: Claim, now: datetime, deadlines: Deadlines) -> DraftDeadline | None:
    return next(iter(deadlines_on([claim], now, deadlines)[claim]), None)
