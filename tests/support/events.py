"""Events, instructions, directions and prices, made through the real actions."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import count

from django.utils import timezone

from committee.corrections.actions.correction import (
    Correction,
    correct_event,
    fingerprint,
    preview_correction,
)
from p232site.accounts.models import Role, User
from p232site.core.london import london_date, start_of_day
from p232site.core.periods import PERIOD_LENGTH, SettlementPeriod, periods_touched
from p232site.market.actions.directions import correct_direction, record_direction
from p232site.market.actions.events import end_security_period, record_event, set_resumption
from p232site.market.actions.hand_overs import record_lead_parties
from p232site.market.actions.instructions import record_instructions, remove_instruction
from p232site.market.actions.suspension import record_readings, record_suspension
from p232site.market.models import Direction, Event, Instruction
from p232site.market.queries.instructions import NewInstruction
from p232site.market.rules.panel_minutes import Minute
from p232site.market.rules.threshold import Reading
from pricing.imbalance.actions.approval import (
    approve_price,
    choose_price,
    correct_price_table,
    enter_price_table,
)
from pricing.imbalance.actions.derivation import derive_correction
from pricing.reference.actions.loading import load_prices
from tests.support.people import make_user

_serial = count(1)


def days_ago(days):
    """16:52 UTC on that day, so that a short event never meets midnight or a clock change."""
    today = datetime.now(UTC).replace(hour=16, minute=52, second=0, microsecond=0)
    return today - timedelta(days=days)


def free_day():
    """Three days ago, or the latest day before that with no shutdown: no two may overlap."""
    taken = {each.first_day for each in Event.objects.all() if each.is_black_start}
    return next(days_ago(n) for n in count(3) if london_date(days_ago(n)) not in taken)


def event_secretary():
    email = "events.secretary@example.org"
    return User.objects.filter(email=email).first() or make_user(Role.SECRETARIAT, email=email)


def minute_of(moment):
    return Minute(london_date(moment), "300/01")


def make_event(kind, began_at=None, *, name=None, edition=Event.Edition.ALTERNATIVE):
    """An event that has begun and has no end yet."""
    began_at = began_at or free_day()
    return record_event(
        kind=kind,
        name=name or f"Example event {next(_serial)}",
        began_at=began_at,
        edition=edition,
        by=event_secretary(),
        now=began_at,
    )


def make_shutdown(*units, began_at=None, periods=4, ended=True, **details):
    """A Total Shutdown of `periods` periods, three days ago, each unit instructed throughout."""
    event = make_event(Event.Kind.TOTAL_SHUTDOWN, began_at, **details)
    ends_at = event.starts_at + periods * PERIOD_LENGTH
    if ended:
        event = resume(event, ends_at)
    instruct(event, *units, ends_at=ends_at)
    return event


def demand_rows(began_at, *, low_after, hours=12):
    """A reading every 15 minutes, at 96% of the forecast until `low_after` has passed, then 95%."""
    steps = (timedelta(minutes=15 * n) for n in range(4 * hours + 1))
    return [
        Reading(began_at + step, Decimal(30_000), Decimal(28_800 if step < low_after else 28_500))
        for step in steps
    ]


def make_partial_shutdown(began_at, *, suspended_after, **details):
    """Suspended on demand readings, some quarter-hours in. It has no end yet: see `resume`."""
    event = make_event(Event.Kind.PARTIAL_SHUTDOWN, began_at, **details)
    acting = {"event_id": event.pk, "by": event_secretary(), "now": began_at + suspended_after}
    record_readings(readings=demand_rows(began_at, low_after=suspended_after), **acting)
    return record_suspension(met_at=began_at + suspended_after, **acting)


def resume(event, at, *, now=None):
    now = now or event.began_at
    period = SettlementPeriod.containing(at)
    return set_resumption(
        event_id=event.pk, period=period, minute=minute_of(now), by=event_secretary(), now=now
    )


def instruct(event, *units, starts_at=None, ends_at=None, basis=Instruction.Basis.BC2_9):
    """By default for the whole event."""
    starts_at, ends_at = starts_at or event.starts_at, ends_at or event.ends_at
    instructions = [NewInstruction(unit, basis, starts_at, ends_at) for unit in units]
    return record_instructions(
        event_id=event.pk, instructions=instructions, by=event_secretary(), now=ends_at
    )


def strike_out(instruction):
    reason, now = "Recorded in error.", timezone.now()
    remove_instruction(instruction_id=instruction.pk, reason=reason, by=event_secretary(), now=now)


def correct(event, **facts):
    """Preview a correction, and confirm it. What `facts` leaves out stays as it is."""
    names = ("name", "edition", "began_at", "kind", "ends_at")
    recorded = {name: getattr(event, name) for name in names}
    correction = Correction(reason="The log was misread.", **recorded | facts)
    acting = {"event_id": event.pk, "by": event_secretary(), "now": timezone.now()}
    previewed = fingerprint(preview_correction(correction=correction, **acting))
    return correct_event(correction=correction, previewed=previewed, **acting)


def make_fuel_security(*units, began_at=None, days=7, ended=True, **details):
    """The direction to these units, given two days before a Security Period began ten days ago.

    The event is `direction.event`.
    """
    event = make_event(Event.Kind.FUEL_SECURITY, began_at or days_ago(10), **details)
    if ended:
        ends_at = event.starts_at + timedelta(days=days)
        event = end_security_period(
            event_id=event.pk, ends_at=ends_at, by=event_secretary(), now=event.began_at
        )
    return make_direction(event, *units)


def make_direction(event, *units, kind=Direction.Kind.GENERATOR, given_at=None, **span):
    given_at = given_at or event.starts_at - timedelta(days=2)
    return record_direction(
        event_id=event.pk,
        kind=kind,
        reference=f"EX/{next(_serial)}",
        text="Conserve fuel stocks until further notice.",
        given_at=given_at,
        bm_units=units,
        by=event_secretary(),
        now=given_at,
        **{"starts_at": max(event.starts_at, given_at)} | span,
    )


def name_leads(direction, unit, first, *hand_overs, now=None):
    """The secretariat says who led the unit: `first`, then each `(first day, Party)`."""
    return record_lead_parties(
        direction_id=direction.pk,
        bm_unit=unit,
        first=first,
        hand_overs=hand_overs,
        reason="The deeds of sale.",
        by=event_secretary(),
        now=now or timezone.now(),
    )


def redate(direction, *, now=None, **dates):
    """Correct a direction's `given_at`, `starts_at` or `ends_at`."""
    recorded = {name: getattr(direction, name) for name in ("given_at", "starts_at", "ends_at")}
    acting = {"by": event_secretary(), "now": now or timezone.now()}
    return correct_direction(
        direction_id=direction.pk, reason="It was misread.", **recorded | dates, **acting
    )


def make_provisional_price(event, price="60", *, now=None):
    """Chosen by the Panel but not approved. `price` is one figure for all periods, or 48."""
    by, now = event_secretary(), now or event.began_at
    table = enter_price_table(
        event_id=event.pk, prices=_table(price), explanation="An example.", by=by, now=now
    )
    return choose_price(price_id=table.pk, minute=minute_of(now), by=by, now=now)


def make_approved_price(event, price="60", *, now=None):
    """The first covers the whole event; another is a revision from the period after `now`."""
    now = now or event.began_at
    return _approve(make_provisional_price(event, price, now=now), now)


def adopt(price, *, now=None):
    """The Panel chooses the candidate, and the Authority approves it."""
    now = now or timezone.now()
    choose_price(price_id=price.pk, minute=minute_of(now), by=event_secretary(), now=now)
    return _approve(price, now)


def _approve(price, now):
    approval = {"approved_on": london_date(now), "reference": "EX-APPROVAL-1"}
    return approve_price(price_id=price.pk, **approval, by=event_secretary(), now=now)


def correct_price(wrong, price=None, *, multiplier=None, now=None):
    """Approve a correction: to a table's `price` (one figure or 48), a multiplier, or the days."""
    now = now or timezone.now()
    details = {"price_id": wrong.pk, "reason": "A slip.", "by": event_secretary(), "now": now}
    if price is not None:
        return adopt(correct_price_table(prices=_table(price), **details), now=now)
    multiplier = multiplier and Decimal(multiplier)
    return adopt(derive_correction(multiplier=multiplier, **details), now=now)


def _table(price):
    return [Decimal(each) for each in (price if isinstance(price, list) else [price] * 48)]


def load_system_prices(before, days=35, *, price=None, source="example-prices.csv"):
    """By default a period sells at its number and buys at that plus 10, so averages it plus 5."""
    periods = periods_touched(start_of_day(before - timedelta(days=days)), start_of_day(before))
    price = price or (lambda period: (period.number, period.number + 10))
    prices = {period: tuple(map(Decimal, price(period))) for period in periods}
    load_prices(prices, source=source, by=event_secretary(), now=start_of_day(before))
