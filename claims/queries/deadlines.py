"""The deadlines in force: by the Code, as already notified, and as extended."""

from dataclasses import dataclass
from datetime import date, datetime
from itertools import product

from django.db.models import Max

from claims.models import Claim, Extension, NotifiedDeadline, State
from claims.queries.claim_windows import Stage, Window
from p232site.core.london import london_date
from p232site.market.models import CalendarOverride, Event, Party
from pricing.rules.deadlines import (
    black_start_deadline,
    evidence_deadline,
    fuel_security_deadline,
    is_late,
)

_CLOSE_BUSINESS_DAYS = 5


@dataclass(frozen=True)
class Countdown:
    """A deadline as seen at one moment."""

    day: date
    days_left: int
    business_days_left: int
    passed: bool

    @property
    def is_close(self) -> bool:
        return self.business_days_left <= _CLOSE_BUSINESS_DAYS


class Deadlines:
    """Works out deadlines for any number of claims, loading the calendar and extensions once."""

    def __init__(self) -> None:
        self.calendar = CalendarOverride.calendar()
        notified = NotifiedDeadline.objects.values_list("event", "stage", "day")
        self._notified = {(event, stage): day for event, stage, day in notified}
        extensions = Extension.objects.values_list("event", "stage", "party", "direction")
        self._extended = {row[:-1]: row[-1] for row in extensions.annotate(Max("until"))}

    def standard(self, window: Window) -> date | None:
        """Return the deadline before any extension, or None until the period's end is known."""
        event, last_day = window.event, window.last_day
        notified = self._notified.get((event.pk, window.stage))
        if last_day is None or not event.has_claims:
            return notified
        if event.is_black_start:
            day = black_start_deadline(last_day, self.calendar)
        elif window.stage == Stage.INTERIM:
            day = min(fuel_security_deadline(last_day), event.last_day or date.max)
        else:
            day = fuel_security_deadline(last_day)
        return max(day, notified or day)

    def of(self, window: Window) -> date | None:
        if (standard := self.standard(window)) is None:
            return None
        scopes = product([None, window.party.pk], [None, window.direction and window.direction.pk])
        keys = [(window.event.pk, window.stage, *scope) for scope in scopes]
        days: list[date] = [self._extended.get(key, standard) for key in keys]
        return max(standard, *days)

    def countdown(self, day: date | None, now: datetime) -> Countdown | None:
        if day is None:
            return None
        today = london_date(now)
        business_days = self.calendar.business_days_until(today, day)
        return Countdown(day, (day - today).days, business_days, is_late(now, day))


def deadline_for_all(event: Event, deadlines: Deadlines) -> date | None:
    """Return the deadline for final claims, with any extension given to every Party."""
    return deadlines.of(Window(event, Party()))


def claim_deadline(claim: Claim) -> date | None:
    return Deadlines().of(Window.of(claim))


def evidence_time_sought(claim: Claim) -> date | None:
    """Return the date sought by the "more time for evidence" box, if it is ticked (REQ 2.17)."""
    if not (claim.wants_evidence_time and claim.evidence_may_follow):
        return None
    deadlines = Deadlines()
    day = deadlines.of(Window.of(claim))
    return day and evidence_deadline(day, deadlines.calendar)


def evidence_due(claim: Claim) -> date | None:
    """Return the last day granted for evidence that follows the claim, if any."""
    day: date | None = claim.extension_requests.aggregate(day=Max("granted_until"))["day"]
    return day


def has_time_for_evidence(claim: Claim, now: datetime) -> bool:
    due = evidence_due(claim) if claim.state == State.EXTENSION_REQUESTED else None
    return due is not None and not is_late(now, due)
