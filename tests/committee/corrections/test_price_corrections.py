"""A price worked out on the wrong first day can be put right for the whole event (PRICE-8)."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.utils import timezone

from p232site.core.errors import Refused
from p232site.core.london import london_date
from pricing.imbalance.actions.approval import approve_price, choose_price
from pricing.imbalance.actions.derivation import derive_correction, derive_price
from pricing.imbalance.actions.exclusions import record_exclusions
from pricing.imbalance.documents.exclusions import new_exclusion
from pricing.imbalance.queries.in_force import event_prices
from tests.support.casework import assess, determine
from tests.support.claims import make_lodged
from tests.support.events import (
    correct,
    event_secretary,
    load_system_prices,
    make_approved_price,
    make_shutdown,
    minute_of,
)
from tests.support.jobs import run_jobs
from tests.support.payments import redetermine

pytestmark = pytest.mark.django_db

BEGAN, DAY = datetime(2024, 6, 20, 12, tzinfo=UTC), timedelta(days=1)


def acting(now=None):
    return {"by": event_secretary(), "now": now or timezone.now()}


def adopt(price, now=None):
    now = now or timezone.now()
    choose_price(price_id=price.pk, minute=minute_of(now), **acting(now))
    approval = {"approved_on": london_date(now), "reference": f"A/{price.pk.hex[:4]}"}
    return approve_price(price_id=price.pk, **approval, **acting(now))


@pytest.fixture
def price():
    """£70: £60 on every day but the last, which was £360 and proves to be part of the blackout."""
    event = make_shutdown(began_at=BEGAN)
    eve = event.first_day - DAY
    load_system_prices(event.first_day, price=lambda each: [360 if each.day == eve else 60] * 2)
    return adopt(derive_price(event_id=event.pk, **acting(BEGAN)), BEGAN)


def test_undecided_claims_are_valued_again_and_decided_ones_listed_for_the_panel(price, client_for):
    decided, waiting = make_lodged(price.event), make_lodged(price.event)
    assert determine(decided).outcome.award == waiting.amount_claimed == 4000 - 40 * 70
    with pytest.raises(Refused, match="rests on the right first day"):
        derive_correction(price_id=price.pk, **acting())

    event, secretary = correct(price.event, began_at=BEGAN - DAY), client_for(event_secretary())
    assert "Put a corrected Single Imbalance Price to the Panel" in secretary.get("/console/").text
    assert "The Panel can correct it too" in str(assess(waiting).warnings)
    secretary.post(f"/console/events/{event.pk}/prices/{price.pk}/correct/")
    assert event_prices(event).price(event.last_period) == 70
    corrected = adopt(price.corrections.get())
    run_jobs()

    assert event_prices(event).price(event.first_period) == 60
    assert event.notices.first().title == "Single Imbalance Price corrected"
    for claim in (decided, waiting):
        claim.refresh_from_db()
    assert (decided.amount_claimed, waiting.amount_claimed) == (1200, 1600)
    assert determine(waiting).outcome.award == 1600
    listed = secretary.get(f"/console/events/{event.pk}/awards/")
    assert [claim for claim, _ in listed.context["rows"]] == [decided]
    assert (
        "award of £1,200.00. The same costs and volumes would now come to £1,600.00" in listed.text
    )
    assert "Put a corrected" not in secretary.get("/console/").text
    assert str(corrected.pk) in secretary.get(f"/prices/{price.pk}/").text
    assert call_command("recompute").startswith("No differences")
    assert redetermine(decided, above_claim="The price was corrected.").outcome.award == 1600


def test_a_correction_for_exclusions_keeps_its_inputs_and_gives_way_to_a_revision(price):
    event = price.event
    revision = make_approved_price(event, "99", now=BEGAN + timedelta(minutes=40))
    load_system_prices(event.first_day, days=30, price=lambda _: (500, 500), source="revised.csv")
    exclusion = new_exclusion(event.first_day - DAY, None, None, "An emergency instruction.")
    record_exclusions(exclusions=[exclusion], **acting())
    corrected = adopt(derive_correction(price_id=price.pk, **acting()))

    in_force = event_prices(event)
    assert in_force.versions == [corrected, revision]
    assert (in_force.price(event.first_period), in_force.price(event.last_period)) == (
        60,
        Decimal(99),
    )
    with pytest.raises(Refused, match="still in force"):
        derive_correction(price_id=price.pk, **acting())
