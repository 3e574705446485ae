"""The Panel chooses a price and the Authority approves it (T1.7; PRICE-5, PRICE-6)."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from uuid import UUID

from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.amounts import PRICE_PLACES, round_price
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_date, london_date
from p232site.core.periods import USUAL_PERIODS, SettlementPeriod
from p232site.jobs.actions.mail import queue_mail
from p232site.market.actions.notices import announce, describe_period
from p232site.market.models import Event
from p232site.market.rules.panel_minutes import Minute
from pricing.imbalance.models import SinglePrice
from pricing.imbalance.queries.days_used import why_outdated
from pricing.imbalance.queries.in_force import event_prices, get_correctable
from pricing.imbalance.signals import price_changed

APPROVERS = (Role.AUTHORITY, Role.SECRETARIAT)

_Status = SinglePrice.Status


@change
def enter_price_table(
    *, event_id: UUID, prices: Sequence[Decimal], explanation: str, by: User, now: datetime
) -> SinglePrice:
    """Save a table of 48 prices that the Panel has set itself, as a candidate."""
    require_role(by, Role.SECRETARIAT)
    table = SinglePrice(event=Event.objects.get(pk=event_id), explanation=explanation)
    return _save_table(table, prices, by, now)


@change
def correct_price_table(
    *, price_id: UUID, prices: Sequence[Decimal], reason: str, by: User, now: datetime
) -> SinglePrice:
    """Save a candidate to replace an approved table that was mistyped (PRICE-8)."""
    require_role(by, Role.SECRETARIAT)
    wrong = get_correctable(price_id)
    if wrong.method:
        raise Refused(f"A correction keeps the method that the Panel chose: {wrong}.")
    if list(prices) == wrong.prices:
        raise Refused("These are the prices that were approved. Change those that were mistyped.")
    if not reason.strip():
        raise Refused("Say what was mistyped.")
    table = SinglePrice(
        event=wrong.event,
        explanation=wrong.explanation,
        corrects=wrong,
        correction_reason=reason.strip(),
    )
    return _save_table(table, prices, by, now)


def _save_table(
    table: SinglePrice, prices: Sequence[Decimal], by: User, now: datetime
) -> SinglePrice:
    if len(prices) != USUAL_PERIODS:
        raise Refused(f"The table needs {USUAL_PERIODS} prices, and has {len(prices)}.")
    if any(round_price(price) != price for price in prices):
        raise Refused(f"A price has no more than {PRICE_PLACES} decimal places.")
    table.created_at, table.first_day = now, table.event.first_day
    table.written_prices = [str(round_price(price)) for price in prices]
    table.save()
    trail.record("price.entered", subject=table, by=by, at=now, prices=table.written_prices)
    return table


@change
def choose_price(*, price_id: UUID, minute: Minute, by: User, now: datetime) -> SinglePrice:
    """Record the Panel's choice. It replaces any other that still awaits the Authority."""
    require_role(by, Role.SECRETARIAT)
    minute.check(now)
    price = SinglePrice.objects.get(pk=price_id)
    if price.status != _Status.CANDIDATE:
        raise Refused("The Panel has already chosen this price.")
    _require_up_to_date(price)
    follows_another = event_prices(price.event).approved
    if follows_another and not price.corrects:
        _first_revised_period(price.event, now)
    price.event.single_prices.filter(status=_Status.CHOSEN).update(
        status=_Status.CANDIDATE, chosen_on=None, minute_reference=""
    )
    price.status = _Status.CHOSEN
    price.chosen_on, price.minute_reference = minute.decided_on, minute.reference
    price.save()
    trail.record("price.chosen", subject=price, by=by, at=now, minute=str(minute))
    queue_mail(
        "price_awaits_approval",
        to=User.objects.with_role(Role.AUTHORITY),
        key=f"price-chosen:{price.pk}:{minute.decided_on}",
        context={"price": price},
    )
    if not follows_another:
        price_changed.send(Event, event=price.event, by=by, now=now)
    return price


@change
def approve_price(
    *, price_id: UUID, approved_on: date, reference: str, by: User, now: datetime
) -> SinglePrice:
    """Record the Authority's approval of the chosen price, and announce it.

    The first price covers the whole event, a revision only periods yet to start (REQ 1.4), and a
    correction whatever the corrected price covered (PRICE-8).
    """
    require_role(by, *APPROVERS)
    price = SinglePrice.objects.get(pk=price_id)
    event = price.event
    if price.is_approved:
        raise Refused("This price has already been approved.")
    if price.chosen_on is None:
        raise Refused("Only the price that the Panel has chosen can be approved.")
    if not price.chosen_on <= approved_on <= london_date(now):
        chosen = format_date(price.chosen_on)
        raise Refused(
            f"The approval must be dated between the Panel's choice, {chosen}, and today."
        )
    _require_up_to_date(price)
    title, reach = "Single Imbalance Price approved", "It covers the whole event."
    price.approval_number = event.single_prices.approved().count() + 1
    if wrong := price.corrects:
        price.applies_from = wrong.applies_from
        title = "Single Imbalance Price corrected"
        reach = (
            f"It takes the place of the price approved under reference {wrong.approval_reference}, "
            f"in every period that that one covered. What was wrong: {price.what_was_wrong}"
        )
    elif price.approval_number > 1:
        first = _first_revised_period(event, now)
        price.applies_from = first.start
        title = "Single Imbalance Price revised"
        reach = f"It applies from {describe_period(first)}. Earlier periods keep their price."
    price.status, price.approval_recorded_at = _Status.APPROVED, now
    price.approved_on, price.approval_reference = approved_on, reference
    price.save()
    details = {"reference": reference, "prices": price.written_prices, "from": price.applies_from}
    trail.record("price.approved", subject=price, by=by, at=now, **details)
    text = f"Method: {price}. The Authority approved it on {format_date(approved_on)}. {reach}"
    announce(event, title, text, now=now)
    price_changed.send(Event, event=event, corrected=bool(wrong), by=by, now=now)
    return price


def _require_up_to_date(price: SinglePrice) -> None:
    if price.corrects and price.corrects.corrected_by:
        raise Refused("The price that this was to correct has been corrected since.")
    if reason := why_outdated(price):
        raise Refused(f"{reason} Work it out again.")


def _first_revised_period(event: Event, now: datetime) -> SettlementPeriod:
    first = SettlementPeriod.containing(now).shifted(1)
    last_periods = (direction.last_period for direction in event_prices(event).directions)
    still_directed = any(last is None or first <= last for last in last_periods)
    if event.has_ended(first.start) and not still_directed:
        raise Refused(
            "A revision applies only to periods that have not started, and this event has none."
        )
    return first
