"""Suspending the market in a Partial Shutdown, on the System Operator's readings (EVENT-2)."""

from collections.abc import Sequence
from datetime import datetime
from uuid import UUID

from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_moment
from p232site.core.periods import SettlementPeriod
from p232site.market.actions.events import get_running_event, save_dates
from p232site.market.actions.notices import SUSPENSION_EFFECTS, announce, describe_period
from p232site.market.models import DemandReading, Event
from p232site.market.queries.instructions import RECORDERS
from p232site.market.queries.threshold import threshold_of
from p232site.market.rules.threshold import Reading


@change
def record_readings(
    *, event_id: UUID, readings: Sequence[Reading], by: User, now: datetime
) -> None:
    """Replace the event's demand readings. Only `record_suspension` suspends the market."""
    require_role(by, *RECORDERS)
    event = _partial_shutdown(Event.objects.get(pk=event_id))
    if not any(each.at >= event.began_at and each.forecast_mw for each in readings):
        raise Refused(
            f"There is no forecast for any time since the shutdown began, on "
            f"{format_moment(event.began_at)}. Check the dates."
        )
    event.demand_readings.all().delete()
    DemandReading.objects.bulk_create(
        DemandReading(event=event, **reading._asdict()) for reading in readings
    )
    trail.record("demand.recorded", subject=event, by=by, at=now, readings=readings)


@change
def record_suspension(*, event_id: UUID, met_at: datetime, by: User, now: datetime) -> Event:
    """Record the market's suspension, unless new readings have moved the `met_at` shown."""
    require_role(by, Role.SECRETARIAT)
    event = _partial_shutdown(get_running_event(event_id, now))
    threshold = threshold_of(event)
    if event.ends_at or event.suspended_from:
        raise Refused("A suspension, or the return to normal operation, is already recorded.")
    if threshold.met_at > now:
        raise Refused("The Market Suspension Threshold has not been met.")
    met = f"The Market Suspension Threshold was met on {format_moment(threshold.met_at)}"
    if threshold.met_at != met_at:
        raise Refused(f"The readings have changed. {met}. Go back and look at them again.")
    first = SettlementPeriod.containing(met_at)
    event.suspended_from = first.start
    save_dates(event, "event.suspended", by=by, now=now, met_at=met_at, cause=threshold.cause)
    text = f"{met}, when {threshold.cause}. The market is suspended from {describe_period(first)}."
    announce(event, "Market suspended", f"{text}\n\n{SUSPENSION_EFFECTS}", now=now)
    return event


def _partial_shutdown(event: Event) -> Event:
    if not event.is_partial:
        raise Refused("The Market Suspension Threshold applies only to a Partial Shutdown.")
    return event
