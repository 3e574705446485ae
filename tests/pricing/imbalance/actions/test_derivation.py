from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest

from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod
from p232site.market.models import Event
from pricing.imbalance.actions.derivation import derive_price
from pricing.imbalance.models import SinglePrice
from pricing.imbalance.queries.in_force import event_prices
from pricing.imbalance.queries.verification import check_price
from pricing.rules.single_price import Average, Method
from tests.support.events import (
    event_secretary,
    instruct,
    load_system_prices,
    make_event,
    make_shutdown,
)
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.django_db

BEGAN = datetime(2024, 4, 10, 15, 52, tzinfo=UTC)


def derive(event, *, minutes=0, **method):
    now = BEGAN + timedelta(minutes=minutes)
    return derive_price(event_id=event.pk, method=Method(**method), by=event_secretary(), now=now)


def test_clock_changes_earlier_events_and_emergency_instructions_are_left_out():
    day = date(2024, 4, 2)
    earlier = make_shutdown(began_at=SettlementPeriod(day, 34).start, name="Earlier shutdown")
    instruct(earlier, make_unit(make_party()), ends_at=SettlementPeriod(day, 38).end)
    spiked = {(day, number) for number in range(34, 39)}
    load_system_prices(BEGAN.date(), price=lambda at: (9000, 9000) if at in spiked else (40, 70))

    price = derive(make_shutdown(began_at=BEGAN))

    assert price.prices == [55] * 48
    assert [tuple(row.values()) for row in price.left_out] == [
        ("2024-04-02", "Periods 34 to 37", "Part of an earlier event: Earlier shutdown."),
        ("2024-04-02", "Period 38", "An emergency instruction was in force."),
        ("2024-03-31", "The whole day", "The clocks changed."),
    ]
    assert price.inputs.count() == 48 * 30
    assert price.inputs.filter(period=33).last().day == date(2024, 3, 10)
    assert price.inputs.filter(period=34).last().day == date(2024, 3, 9)


def test_an_event_still_running_is_left_out_up_to_this_one():
    make_event(Event.Kind.FUEL_SECURITY, SettlementPeriod(date(2024, 4, 7), 1).start)
    load_system_prices(BEGAN.date(), days=5)
    price = derive(make_shutdown(began_at=BEGAN), days=2)
    assert {each.day.day for each in price.inputs.all()} == {5, 6}


def test_a_missing_price_is_named_and_nothing_is_kept():
    load_system_prices(BEGAN.date(), days=2)
    with pytest.raises(Refused, match="The first is 7 April 2024 period 1 "):
        derive(make_shutdown(began_at=BEGAN), days=3)
    assert not SinglePrice.objects.exists()


def test_a_price_keeps_its_inputs_when_history_is_revised():
    event = make_shutdown(began_at=BEGAN)
    load_system_prices(BEGAN.date(), days=2, source="first.csv")
    first = derive(event, days=2)
    assert derive(event, days=2) == first

    load_system_prices(BEGAN.date(), days=2, price=lambda at: (1, 1), source="revised.csv")

    assert derive(event, days=2, minutes=1).prices == [1] * 48
    kept = SinglePrice.objects.get(pk=first.pk)
    copy = kept.inputs.first()
    assert (kept.prices[0], copy.sell, copy.buy) == (6, 1, 11)
    assert "first.csv" in copy.source
    assert check_price(kept) == []
    kept.inputs.filter(pk=copy.pk).update(sell=5)
    assert check_price(kept) == ["Period 1 is priced at 6.00000, but its inputs give 7.00000."]


def test_the_default_method_stands_in_until_the_panel_chooses():
    event = make_shutdown(began_at=BEGAN)
    load_system_prices(BEGAN.date())
    derive(event, average=Average.MEDIAN, days=2, multiplier=Decimal(2))
    assert event_prices(event).price(event.first_period) is None
    derive(event)
    prices = event_prices(event)
    assert (prices.price(event.first_period), prices.approved) == (39, False)
