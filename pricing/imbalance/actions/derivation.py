"""Working out a price from the system prices that have been loaded (PRICE-1 to PRICE-5)."""

from datetime import datetime
from operator import attrgetter
from uuid import UUID

from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod
from p232site.market.models import Event
from pricing.imbalance.models import PriceInput, SinglePrice
from pricing.imbalance.queries.days_used import excluded_before, list_left_out, why_outdated
from pricing.imbalance.queries.in_force import event_prices
from pricing.imbalance.signals import price_changed
from pricing.reference.queries.figures import StoredPrice, stored_prices
from pricing.rules.single_price import (
    DEFAULT_METHOD,
    Method,
    choose_days,
    single_price,
    span_of,
    take_samples,
)


@change
def derive_price(
    *, event_id: UUID, method: Method = DEFAULT_METHOD, by: User, now: datetime
) -> SinglePrice:
    """Work out a candidate price for the Panel, or return an identical one that exists."""
    require_role(by, Role.SECRETARIAT)
    return _derive(Event.objects.get(pk=event_id), method, None, by, now)


@change
def derive_correction(*, price_id: UUID, by: User, now: datetime) -> SinglePrice:
    """Work out a candidate to replace an approved price made from the wrong days (PRICE-8)."""
    require_role(by, Role.SECRETARIAT)
    wrong = SinglePrice.objects.get(pk=price_id)
    if not wrong.is_approved or wrong.corrected_by:
        raise Refused("Only an approved price that is still in force can be corrected.")
    if wrong.method is None or not why_outdated(wrong):
        raise Refused("This price rests on the right first day and exclusions, so it stands.")
    return _derive(wrong.event, wrong.method, wrong, by, now)


def _derive(
    event: Event, method: Method, corrects: SinglePrice | None, by: User, now: datetime
) -> SinglePrice:
    excluded = excluded_before(event)
    window = choose_days(event.first_day, method.days, excluded)
    stored = dict(stored_prices(*span_of(window)))
    # A correction reuses the stored inputs, so that Elexon's later revisions stay out (PRICE-7).
    for kept in corrects.inputs.all() if corrects else ():
        stored[SettlementPeriod(kept.day, kept.period)] = StoredPrice(
            kept.sell, kept.buy, kept.source
        )
    try:
        samples = take_samples(window, stored)
    except Refused as refusal:
        raise Refused(f"{refusal} Load what is missing under Reference data.") from refusal
    price = SinglePrice(
        event=event,
        corrects=corrects,
        created_at=now,
        **vars(method),
        first_day=event.first_day,
        left_out=list_left_out(event.first_day, window, excluded),
        written_prices=[str(single_price(each, method)) for each in samples],
    )
    if duplicate := _duplicate_of(price):
        return duplicate
    price.save()
    PriceInput.objects.bulk_create(
        PriceInput(
            single_price=price,
            period=number,
            day=day,
            **stored[SettlementPeriod(day, number)]._asdict(),
        )
        for number, days in window.items()
        for day in days
    )
    details = {"method": str(method), "prices": price.written_prices}
    trail.record("price.derived", subject=price, by=by, at=now, **details)
    if price in event_prices(event).versions:
        price_changed.send(Event, event=event, by=by, now=now)
    return price


def _duplicate_of(price: SinglePrice) -> SinglePrice | None:
    """Return the latest price by the same method, if it is unapproved and identical to this one."""
    same = [other for other in price.event.single_prices.all() if other.method == price.method]
    if not same or same[-1].is_approved:
        return None
    facts = attrgetter("corrects_id", "first_day", "left_out", "written_prices")
    return same[-1] if facts(same[-1]) == facts(price) else None
