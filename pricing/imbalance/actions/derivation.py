"""Working out a price from the system prices that have been loaded (PRICE-1 to PRICE-5)."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal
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
from pricing.imbalance.queries.in_force import event_prices, get_correctable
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
def derive_correction(
    *, price_id: UUID, multiplier: Decimal | None = None, reason: str = "", by: User, now: datetime
) -> SinglePrice:
    """Work out a candidate to replace an approved price, from the right days (PRICE-8).

    If the multiplier was mistyped, give the right one and the `reason`.
    """
    require_role(by, Role.SECRETARIAT)
    wrong = get_correctable(price_id)
    if wrong.method is None:
        raise Refused("The Panel's own table rests on no days. If it was mistyped, correct it.")
    method = wrong.method if multiplier is None else replace(wrong.method, multiplier=multiplier)
    if method == wrong.method and not why_outdated(wrong):
        raise Refused(
            "This price rests on the right first day and exclusions, so it stands unless its "
            "multiplier was mistyped."
        )
    if method != wrong.method and not reason.strip():
        raise Refused("Say what was mistyped.")
    return _derive(wrong.event, method, wrong, by, now, reason.strip())


def _derive(
    event: Event,
    method: Method,
    corrects: SinglePrice | None,
    by: User,
    now: datetime,
    reason: str = "",
) -> SinglePrice:
    excluded = excluded_before(event)
    window = choose_days(event.first_day, method.days, excluded)
    stored = dict(stored_prices(*span_of(window))) | _first_used(corrects)
    try:
        samples = take_samples(window, stored)
    except Refused as refusal:
        raise Refused(f"{refusal} Load what is missing under Reference data.") from refusal
    price = SinglePrice(
        event=event,
        corrects=corrects,
        correction_reason=reason,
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


def _first_used(price: SinglePrice | None) -> dict[SettlementPeriod, StoredPrice]:
    """Return the inputs of a price and of any that it corrects, free of revisions (PRICE-7)."""
    if price is None:
        return {}
    own = {
        SettlementPeriod(kept.day, kept.period): StoredPrice(kept.sell, kept.buy, kept.source)
        for kept in price.inputs.all()
    }
    return own | _first_used(price.corrects)


def _duplicate_of(price: SinglePrice) -> SinglePrice | None:
    """Return the latest price by the same method, if it is unapproved and identical to this one."""
    same = [other for other in price.event.single_prices.all() if other.method == price.method]
    if not same or same[-1].is_approved:
        return None
    facts = attrgetter(
        "corrects_id", "correction_reason", "first_day", "left_out", "written_prices"
    )
    return same[-1] if facts(same[-1]) == facts(price) else None
