"""Recording an event's start and its end (EVENT-1, EVENT-3, EVENT-5)."""

from datetime import datetime
from uuid import UUID

from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import end_of_day, format_moment
from p232site.core.periods import SettlementPeriod
from p232site.jobs.actions.mail import queue_mail
from p232site.market.actions.hand_overs import follow_register
from p232site.market.actions.notices import SUSPENSION_EFFECTS, announce, describe_period
from p232site.market.actions.qualifying_periods import requalify
from p232site.market.models import DemandReading, Event
from p232site.market.rules.panel_minutes import Minute
from p232site.market.rules.threshold import find_threshold
from p232site.market.signals import event_changed


@change
def record_event(
    *,
    kind: str,
    name: str,
    began_at: datetime,
    edition: str = Event.Edition.ALTERNATIVE,
    by: User,
    now: datetime,
) -> Event:
    """Record and announce an event. `began_at` is when its shutdown or Security Period starts."""
    require_role(by, Role.SECRETARIAT)
    event = Event(name=name, kind=Event.Kind(kind), edition=Event.Edition(edition))
    set_start(event, began_at, now)
    save_dates(event, "event.recorded", by=by, now=now)
    first = describe_period(event.first_period)
    if event.is_black_start:
        market = "is suspended from the same period" if event.suspended_from else "stays open"
        text = (
            f"A {event.get_kind_display()} began on {format_moment(began_at)}. The Black Start "
            f"Period runs from {first}. The market {market}."
        )
        if event.suspended_from:
            text += f"\n\n{SUSPENSION_EFFECTS}"
        announce(event, f"{event.get_kind_display()} declared", text, now=now)
        operators, key = (
            User.objects.with_role(Role.SYSTEM_OPERATOR),
            f"instructions-wanted:{event.pk}",
        )
        queue_mail("instructions_wanted", to=operators, key=key, context={"event": event})
    elif not event.has_claims:
        text = f"Directions may be given under paragraph G4, for an emergency from {first}."
        announce(event, "Civil emergency recorded", text, now=now)
    else:
        text = f"The Security Period runs from {first}."
        announce(event, "Security Period declared", text, now=now)
    return event


@change
def set_resumption(
    *, event_id: UUID, period: SettlementPeriod, minute: Minute, by: User, now: datetime
) -> Event:
    """Record the period in which the Panel says the market resumes, or revise it (G3.1.8)."""
    require_role(by, Role.SECRETARIAT)
    minute.check(now)
    event = get_running_event(event_id, now)
    if event.suspended_from is None:
        raise Refused("The market has not been suspended, so there is no resumption to record.")
    period = SettlementPeriod.checked(*period)
    if period.start == event.ends_at:
        raise Refused(f"The market is already due to resume with {period}.")
    title = "Resumption revised" if event.ends_at else "Resumption set"
    event.ends_at = period.start
    save_dates(event, "event.resumption_set", by=by, now=now, minute=str(minute))
    text = (
        f"The market resumes with {describe_period(period)}. The Market Suspension Period and "
        f"the Black Start Period end with the period before it. {minute}."
    )
    announce(event, title, text, now=now)
    return event


@change
def record_normal_operation(
    *, event_id: UUID, returned_at: datetime, by: User, now: datetime
) -> Event:
    """End a Partial Shutdown in which the market was never suspended (G3.1.9)."""
    require_role(by, Role.SECRETARIAT)
    event = get_running_event(event_id, now)
    if not event.is_partial or event.suspended_from:
        raise Refused("Only a Partial Shutdown with no suspension ends in this way (G3.1.9).")
    if not event.began_at < returned_at <= now:
        raise Refused("Normal operation must have returned after the shutdown began, and by now.")
    met_at, cause = find_threshold(event.began_at, DemandReading.of(event))
    if met_at < returned_at:
        raise Refused(
            f"The Market Suspension Threshold was met first, on {format_moment(met_at)}, when "
            f"{cause}. Record the suspension, or upload the right readings."
        )
    last = SettlementPeriod.containing(returned_at)
    event.ends_at = last.end
    save_dates(event, "event.ended", by=by, now=now, returned_at=returned_at)
    text = (
        f"The system returned to normal operation on {format_moment(returned_at)}. The Black "
        f"Start Period ends with {describe_period(last)}."
    )
    announce(event, "Normal operation restored", text, now=now)
    return event


@change
def end_security_period(*, event_id: UUID, ends_at: datetime, by: User, now: datetime) -> Event:
    """Set, or revise, the end of a Security Period. A period it runs into is counted whole."""
    require_role(by, Role.SECRETARIAT)
    event = get_running_event(event_id, now)
    if event.is_black_start:
        raise Refused(f"{event} is not a Fuel Security event.")
    span = "Security Period" if event.has_claims else "civil emergency"
    title = f"End of the {span} {'revised' if event.ends_at else 'set'}"
    last = SettlementPeriod.last_before(ends_at)
    event.ends_at = last.end
    save_dates(event, "event.ended", by=by, now=now)
    announce(event, title, f"The {span} ends with {describe_period(last)}.", now=now)
    return event


def get_running_event(event_id: UUID, now: datetime) -> Event:
    """Return the event, or raise `Refused` if it has ended."""
    event = Event.objects.get(pk=event_id)
    if event.ends_at and event.has_ended(now):
        raise Refused(
            f"{event} ended on {format_moment(event.ends_at)}. If that is wrong, correct its dates."
        )
    return event


def set_start(event: Event, began_at: datetime, now: datetime) -> None:
    if event.is_black_start and began_at > now:
        raise Refused("A shutdown cannot be recorded before it begins.")
    event.began_at = began_at
    event.starts_at = SettlementPeriod.containing(began_at).start
    if event.kind == Event.Kind.TOTAL_SHUTDOWN:
        event.suspended_from = event.starts_at


def save_dates(event: Event, action: str, *, by: User, now: datetime, **details: object) -> None:
    """Check and save an event's dates. Every caller uses this, so that dependent data follows."""
    if Event.objects.filter(name__iexact=event.name).exclude(pk=event.pk).exists():
        raise Refused(f"There is already an event called “{event}”.")
    _check_order(event)
    _check_no_new_overlap(event)
    event.save()
    requalify(event)
    dates = {name: getattr(event, name) for name in ("began_at", "suspended_from", "ends_at")}
    trail.record(action, subject=event, by=by, at=now, **dates, **details)
    if not event.is_black_start:
        follow_register(event.instructions.select_related("direction"), by=by, now=now)
    event_changed.send(Event, event=event, by=by, now=now)


def _check_order(event: Event) -> None:
    began = format_moment(event.began_at)
    if event.suspended_from and event.suspended_from < event.starts_at:
        raise Refused(f"The market cannot be suspended before the shutdown began, on {began}.")
    if event.has_ended(event.began_at):
        raise Refused(f"The event must end after it began, on {began}.")
    if event.suspended_from and event.has_ended(event.suspended_from):
        suspended = format_moment(event.suspended_from)
        raise Refused(f"The event must end after the market was suspended, on {suspended}.")


def _check_no_new_overlap(event: Event) -> None:
    """Refuse overlapping Black Start Periods, in which a period could be paid twice (EVENT-7).

    An overlap that is already on record does not stop the change that may be meant to end it.
    """
    stored = Event.objects.filter(pk=event.pk).first()
    known = _overlapping(stored) if stored else []
    for other in _overlapping(event):
        if other not in known:
            until = f"to {format_moment(other.ends_at)}" if other.ends_at else "and has no end yet"
            raise Refused(
                f"It would overlap {other}, which runs from {format_moment(other.starts_at)} "
                f"{until}. Black Start Periods never overlap. If this is the same shutdown, "
                "correct that event. If not, put its dates right first."
            )


def _overlapping(event: Event) -> list[Event]:
    if not event.is_black_start:
        return []
    # A past event is recorded before its end is, so until then it counts for its first day only.
    end = event.ends_at or end_of_day(event.first_day)
    others = Event.objects.filter(kind__in=Event.SHUTDOWNS).exclude(pk=event.pk)
    return list(others.filter(starts_at__lt=end).exclude(ends_at__lte=event.starts_at))
