from datetime import UTC, datetime, timedelta

import pytest
from django.urls import reverse

from p232site.accounts.models import Role
from pricing.reference.readers import read_prices
from tests.support.events import (
    event_secretary,
    load_system_prices,
    make_approved_price,
    make_partial_shutdown,
    make_provisional_price,
    make_shutdown,
    resume,
)
from tests.support.people import make_user
from tests.support.queries import assert_queries_do_not_grow

METHOD = {"average": "mean", "days": "30", "trim_percent": "20", "multiplier": "1"}


@pytest.fixture
def event(db):
    return make_shutdown()


def test_a_price_becomes_public_only_when_approved(event, client, client_for):
    secretary, authority = client_for(event_secretary()), client_for(make_user(Role.AUTHORITY))
    derive = reverse("console:price_new", args=[event.pk])
    assert "There is no system price for 1,440" in secretary.post(derive, METHOD).text
    load_system_prices(event.first_day)
    page = secretary.post(derive, METHOD).url
    assert "39.00000" in secretary.get(page).text
    assert "Put a Single Imbalance Price to the Panel" in secretary.get("/console/").text
    day = event.first_day.isoformat()
    minute = {"decided_on": day, "minute_reference": "300/01"}
    assert authority.post(f"{page}choose/", minute).status_code == 403
    secretary.post(f"{page}choose/", minute)

    public = reverse("imbalance:price", args=[event.single_prices.get().pk])
    assert [client.get(url).status_code for url in (public, f"{public}periods/34/")] == [404, 404]
    assert public not in client.get(reverse("imbalance:event_prices", args=[event.pk])).text
    assert page in authority.get("/console/").text
    authority.post(f"{page}approve/", {"approved_on": day, "reference": "A/1"})

    assert "39.00000" in client.get(public).text
    values = client.get(f"{public}periods/34/").text
    assert (values.count(">34.00000<"), values.count(">44.00000<")) == (30, 30)
    assert client.get(f"{public}periods/49/").status_code == 404


def test_the_system_operator_sees_no_price_before_it_is_public(event, client_for):
    price = make_provisional_price(event)
    operator = client_for(make_user(Role.SYSTEM_OPERATOR))
    assert operator.get(reverse("console:price", args=[event.pk, price.pk])).status_code == 403


@pytest.mark.parametrize("name", ["console:event_prices", "imbalance:event_prices"])
def test_lists_of_prices_take_no_more_queries_as_they_grow(event, client_for, name):
    client, url = client_for(event_secretary()), reverse(name, args=[event.pk])
    assert_queries_do_not_grow(client, url, lambda: make_approved_price(event))


def test_a_days_file_has_only_suspended_periods_and_only_once_approved(db, client):
    began = datetime(2024, 10, 26, 21, 10, tzinfo=UTC)
    event = make_partial_shutdown(began, suspended_after=timedelta(hours=3))
    event = resume(event, datetime(2024, 10, 28, 1, tzinfo=UTC))

    def download(day):
        return client.get(reverse("imbalance:day", args=[event.pk, day, "csv"]))

    make_provisional_price(event)
    assert download("2024-10-27").status_code == 404
    make_approved_price(event, list(range(1, 49)))

    long_day = read_prices([download("2024-10-27").content])
    assert [at.number for at in long_day] == list(range(3, 51))
    assert list(long_day.values()) == [(n, n) for n in (3, 4, *range(3, 49))]
    assert len(read_prices([download("2024-10-28").content])) == 2
    assert {download(day).status_code for day in ("2024-10-26", "2024-10-29", "soon")} == {404}
