from datetime import UTC, datetime
from itertools import count

import pytest

from p232site.accounts.models import Role
from pricing.imbalance.actions.derivation import derive_price
from pricing.imbalance.models import Exclusion
from pricing.rules.single_price import Method
from tests.support.events import event_secretary, load_system_prices, make_shutdown
from tests.support.people import make_user
from tests.support.queries import assert_queries_do_not_grow
from tests.support.uploads import load_file

PAGE = "/console/events/exclusions/"


@pytest.fixture
def operator(client_for):
    return client_for(make_user(Role.SYSTEM_OPERATOR))


def upload(client, *rows):
    content = "\n".join(["Settlement Date,First period,Last period,Reason", *rows]).encode()
    return load_file(client, f"{PAGE}upload/", content, "exclusions.csv").text


def test_days_and_periods_that_the_system_operator_lists_are_left_out(operator):
    rows = ["9/6/2024,,,Storm", "8/6/2024,34,37,Trip", "7/6/2024,34,,Fault", "1/6/2024,,,Unreached"]
    assert "4 exclusions recorded. 1 was already" in upload(operator, *rows, rows[0])
    event = make_shutdown(began_at=datetime(2024, 6, 10, 12, tzinfo=UTC))
    load_system_prices(event.first_day, days=5)

    def left_out():
        acting = {"by": event_secretary(), "now": event.ends_at}
        price = derive_price(event_id=event.pk, method=Method(days=2), **acting)
        return [(row["periods"], row["reason"]) for row in price.left_out]

    storm, *rest = left_out()
    assert storm == ("The whole day", "Storm")
    assert rest == [("Periods 34 to 37", "Trip"), ("Period 34", "Fault")]
    operator.post(f"{PAGE}{Exclusion.objects.first().pk}/remove/", {"reason": "Wrong day."})
    assert left_out() == rest


def test_wrong_rows_are_named_and_nothing_is_recorded(operator):
    page = upload(operator, "9/6/2024,,,Fine", "31/3/2024,47,,Short", "8/6/2024,,9,No first")
    assert "row 3: 31 March 2024 has no period 47" in page
    assert "row 4: Give the first period as well as the last." in page
    assert not Exclusion.objects.exists()


def test_others_can_read_the_list_but_not_add_to_it(operator, client_for):
    authority, numbers = client_for(make_user(Role.AUTHORITY)), count(1)

    def add(client=operator):
        data = {"day": "9/6/2024", "first_period": next(numbers), "reason": "Trip"}
        return client.post(f"{PAGE}new/", data)

    assert_queries_do_not_grow(authority, PAGE, add)
    assert add(authority).status_code == 403
    assert Exclusion.objects.count() == 4
