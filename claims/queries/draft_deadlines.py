"""The deadlines that a draft must meet as it stands. A form /02 can have two (CLAIM-4)."""

from dataclasses import dataclass, replace
from datetime import date, datetime

from claims.models import Claim
from claims.queries.claim_windows import Stage, Window
from claims.queries.deadlines import Countdown, Deadlines
from claims.queries.exceptional_costs import may_anticipate, new_anticipation_costs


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


def deadlines_on(claim: Claim, now: datetime, deadlines: Deadlines) -> list[DraftDeadline]:
    """Return the known deadlines that bind the claim, earliest first.

    Anticipation costs that no other claim has stated in time have a deadline of their own.
    """
    own, found = Window.of(claim), []
    if countdown := deadlines.countdown(deadlines.of(own), now):
        found.append(DraftDeadline(own, countdown))
    if claim.is_black_start or claim.stage == Stage.ANTICIPATION:
        return found
    window = replace(own, stage=Stage.ANTICIPATION, costs_to=None)
    early = deadlines.countdown(deadlines.of(window), now)
    if early and new_anticipation_costs(claim) and may_anticipate(claim):
        found.append(DraftDeadline(window, early, is_for_anticipation_costs=True))
    return sorted(found, key=lambda each: each.day)


def earliest_deadline(claim: Claim, now: datetime, deadlines: Deadlines) -> DraftDeadline | None:
    return next(iter(deadlines_on(claim, now, deadlines)), None)
