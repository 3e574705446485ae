from datetime import UTC, date, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied

from p232site.accounts.models import Role
from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod
from pricing.imbalance.actions.approval import approve_price, choose_price
from pricing.imbalance.actions.derivation import derive_price
from pricing.imbalance.queries.in_force import event_prices
from pricing.rules.single_price import Method
from tests.support.events import (
    event_secretary,
    load_system_prices,
    make_approved_price,
    make_provisional_price,
    make_shutdown,
    minute_of,
)
from tests.support.people import make_user

LONG_DAY = date(2024, 10, 27)
BEGAN = datetime(2024, 10, 26, 23, 10, tzinfo=UTC)  # in the long day's first period


@pytest.fixture
def event(db):
    return make_shutdown(began_at=BEGAN, periods=8)


def first_prices(event):
    prices = event_prices(event)
    return [prices.price(SettlementPeriod(LONG_DAY, number)) for number in range(1, 10)]


def approve(price, *, by=None, on=LONG_DAY, now=BEGAN):
    by = by or event_secretary()
    return approve_price(price_id=price.pk, approved_on=on, reference="A/1", by=by, now=now)


def test_the_first_price_covers_the_whole_suspension_however_late_it_is_approved(event):
    chosen = make_provisional_price(event, list(range(1, 49)))
    assert not event_prices(event).approved
    approve(chosen, by=make_user(Role.AUTHORITY), now=BEGAN + timedelta(days=9))
    assert event_prices(event).approved
    assert first_prices(event) == [1, 2, 3, 4, 3, 4, 5, 6, None]


def test_a_revision_leaves_periods_that_have_started_alone(event):
    make_approved_price(event, "60")
    make_provisional_price(event, "999")
    assert first_prices(event) == [*[60] * 8, None]
    make_approved_price(event, "70", now=SettlementPeriod(LONG_DAY, 3).start)
    make_approved_price(event, "75", now=SettlementPeriod(LONG_DAY, 6).start)
    make_approved_price(event, "80", now=SettlementPeriod(LONG_DAY, 6).start)
    assert first_prices(event) == [60, 60, 60, 70, 70, 70, 80, 80, None]
    assert event.notices.filter(title="Single Imbalance Price revised").count() == 3


def test_nothing_can_be_revised_once_the_last_period_has_started(event):
    make_approved_price(event)
    with pytest.raises(Refused, match="this event has none"):
        approve(make_provisional_price(event, "70"), now=event.last_period.start)


def test_only_the_panels_present_choice_can_be_approved_and_only_once(event):
    earlier, later = make_provisional_price(event, "60"), make_provisional_price(event, "70")
    with pytest.raises(Refused, match="that the Panel has chosen"):
        approve(earlier)
    with pytest.raises(PermissionDenied):
        approve(later, by=make_user(Role.SYSTEM_OPERATOR))
    with pytest.raises(Refused, match="must be dated between"):
        approve(later, on=date(2024, 10, 26))
    approve(later)
    with pytest.raises(Refused, match="already been approved"):
        approve(later)


def test_a_price_cannot_be_approved_on_periods_since_found_to_be_abnormal(event):
    load_system_prices(LONG_DAY, days=2)
    acting = {"by": event_secretary(), "now": BEGAN}
    price = derive_price(event_id=event.pk, method=Method(days=2), **acting)
    choose_price(price_id=price.pk, minute=minute_of(BEGAN), **acting)
    make_shutdown(began_at=BEGAN - timedelta(hours=12))
    with pytest.raises(Refused, match="Work it out again"):
        approve(price)
