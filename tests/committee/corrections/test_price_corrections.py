"""An approved price that is wrong can be put right for the periods it covered (PRICE-8)."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.utils import timezone

from p232site.core.errors import Refused
from pricing.imbalance.actions.approval import correct_price_table
from pricing.imbalance.actions.derivation import derive_correction, derive_price
from pricing.imbalance.actions.exclusions import record_exclusions, remove_exclusion
from pricing.imbalance.documents.exclusions import new_exclusion
from pricing.imbalance.queries.in_force import event_prices
from pricing.rules.single_price import Average, Method
from tests.support.casework import adjust, assess, determine
from tests.support.claims import make_lodged
from tests.support.events import (
    adopt,
    correct,
    correct_price,
    event_secretary,
    load_system_prices,
    make_approved_price,
    make_provisional_price,
    make_shutdown,
)
from tests.support.jobs import run_jobs
from tests.support.payments import redetermine

pytestmark = [pytest.mark.django_db, pytest.mark.slow]

BEGAN, DAY = datetime(2024, 6, 20, 12, tzinfo=UTC), timedelta(days=1)


def acting(now=None):
    return {"by": event_secretary(), "now": now or timezone.now()}


@pytest.fixture
def price():
    """£70: £60 on every day but the last, which was £360 and proves to be part of the blackout."""
    event = make_shutdown(began_at=BEGAN)
    eve = event.first_day - DAY
    load_system_prices(event.first_day, price=lambda each: [360 if each.day == eve else 60] * 2)
    return adopt(derive_price(event_id=event.pk, **acting(BEGAN)), now=BEGAN)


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


def test_850_typed_for_85_in_the_panels_table_is_corrected(client_for):
    event, secretary = make_shutdown(began_at=BEGAN), client_for(event_secretary())
    wrong = make_approved_price(event, "850")
    decided, waiting, cut = (make_lodged(event, fuel="10000") for _ in range(3))
    assert determine(decided).outcome.award == 40_000 - 40 * 850
    adjust(cut, "fuel", "39000")

    prices = f"/console/events/{event.pk}/prices/"
    assert "Correct the price" in secretary.get(f"{prices}{wrong.pk}/").text
    retyped = {"prices": "85\n" * 48, "reason": "£850 was typed for £85."}
    page = secretary.post(f"{prices}{wrong.pk}/correct/", retyped, follow=True)
    assert page.context["changes"] == [
        {"numbers": list(range(1, 49)), "before": 850, "after": 85, "change": -765}
    ]
    right = wrong.corrections.get()
    assert "Before and after" in secretary.get(f"{prices}{right.pk}/approve/").text
    assert event_prices(event).price(event.first_period) == 850
    adopt(right)
    run_jobs()

    assert "£850 was typed for £85." in event.notices.first().text
    assert determine(waiting).outcome.award == 40_000 - 40 * 85
    assert determine(cut).outcome.award == 39_000 - 40 * 85
    listed = secretary.get(f"/console/events/{event.pk}/awards/")
    assert [claim for claim, _ in listed.context["rows"]] == [decided]
    assert "would now come to £36,600.00" in listed.text
    assert call_command("recompute").startswith("No differences")
    assert redetermine(decided, above_claim="The price was corrected.").outcome.award == 36_600


def test_a_revision_and_its_correction_are_each_corrected_for_their_own_periods():
    event = make_shutdown(began_at=BEGAN)
    first = make_approved_price(event, "60")
    revision = make_approved_price(event, "850", now=BEGAN + timedelta(minutes=40))
    correct_price(correct_price(revision, "58"), "85")
    correct_price(first, "61")

    periods = [event.first_period.shifted(n) for n in range(4)]
    assert [event_prices(event).price(each) for each in periods] == [61, 61, 85, 85]


def test_a_mistyped_multiplier_is_corrected_on_the_system_prices_first_used(client_for):
    event, secretary = make_shutdown(began_at=BEGAN), client_for(event_secretary())
    load_system_prices(event.first_day, price=lambda _: (60, 60))
    method = Method(Average.MEDIAN, days=10, multiplier=Decimal("10.5"))
    wrong = derive_price(event_id=event.pk, method=method, **acting())
    address = f"/console/events/{event.pk}/prices/{wrong.pk}/"
    assert "10.5 adds 950% to every price" in secretary.get(f"{address}choose/").text
    adopt(wrong)
    load_system_prices(event.first_day, price=lambda _: (500, 500), source="revised.csv")

    refused = secretary.post(f"{address}correct/", {"multiplier": "1.05"})
    assert "Say what was mistyped" in refused.text
    right = correct_price(wrong, multiplier="1.05")
    assert str(right) == "Median of 10 days, multiplied by 1.05"
    assert event_prices(event).price(event.first_period) == 63
    assert call_command("recompute").startswith("No differences")


def test_changed_exclusions_raise_the_task_and_a_day_put_back_has_its_first_prices(
    price, client_for
):
    event, secretary = price.event, client_for(event_secretary())
    task = "Put a corrected Single Imbalance Price to the Panel"
    assert task not in secretary.get("/console/").text
    exclusion = new_exclusion(event.first_day - DAY, None, None, "An emergency instruction.")
    record_exclusions(exclusions=[exclusion], **acting())
    assert task in secretary.get("/console/").text
    corrected = correct_price(price)
    assert task not in secretary.get("/console/").text

    load_system_prices(event.first_day, price=lambda _: (500, 500), source="revised.csv")
    remove_exclusion(exclusion_id=exclusion.pk, reason="It was another day.", **acting())
    assert task in secretary.get("/console/").text
    assert correct_price(corrected).prices == [70] * 48


def test_a_correction_keeps_the_method_and_must_change_something(price):
    table = make_approved_price(price.event, "85", now=BEGAN)
    for wrong, figure, reason, refusal in [
        (price, 85, "Mistyped.", "keeps the method that the Panel chose"),
        (table, 85, "Mistyped.", "the prices that were approved"),
        (table, 58, " ", "Say what was mistyped"),
    ]:
        with pytest.raises(Refused, match=refusal):
            correct_price_table(
                price_id=wrong.pk, prices=[Decimal(figure)] * 48, reason=reason, **acting()
            )


def test_a_table_is_compared_with_the_codes_method_before_it_is_approved(client_for):
    event, secretary = make_shutdown(began_at=BEGAN), client_for(event_secretary())
    address = f"/console/events/{event.pk}/prices/{make_provisional_price(event, '850').pk}/"
    assert "has not been compared" in secretary.get(address).text
    load_system_prices(event.first_day, price=lambda _: (80, 80))
    for page in ("", "choose/", "approve/"):
        assert (
            "is £850.00, but the Code’s method gives £80.00" in secretary.get(address + page).text
        )
