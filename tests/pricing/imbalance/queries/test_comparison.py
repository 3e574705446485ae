import csv
from datetime import UTC, date, datetime, timedelta

import pytest
from django.urls import reverse

from p232site.files.tables import csv_bytes
from tests.support.events import event_secretary, load_system_prices, make_shutdown
from tests.support.reference import load

FIRST_DAY = date(2024, 6, 10)


@pytest.fixture
def prices_page(db):
    event = make_shutdown(began_at=datetime(2024, 6, 10, 12, tzinfo=UTC))
    return reverse("console:event_prices", args=[event.pk])


def test_methods_are_set_beside_the_market_index_and_credit_assessment_prices(
    prices_page, client_for
):
    secretary = client_for(event_secretary())
    load_system_prices(FIRST_DAY, price=lambda at: (350, 350) if at.day.day == 9 else (50, 50))
    days = [FIRST_DAY - timedelta(days=back) for back in range(1, 31)]
    index = [
        (day, n, "APXMIDP", 40 + n, 0 if day.day == 9 else 5) for day in days for n in range(1, 49)
    ]
    headings = ["Settlement Date", "Settlement Period", "Market Index Data Provider Id"]
    load(csv_bytes([*headings, "Market Index Price", "Market Index Volume"], index))
    secretary.post(f"{prices_page}table/", {"prices": "£70\n" * 48, "explanation": "Forwards."})

    page = secretary.get(f"{prices_page}compare/")
    assert "Mean of 90 days cannot be worked out." in page.text
    assert "leaves out periods with no price: 48." in page.text
    keys = [line.key for line in page.context["offered"]]
    query = {"methods": keys, "credit_price": "65", "download": "csv"}
    first, *_ = csv.DictReader(secretary.get(f"{prices_page}compare/", query).text.splitlines())
    assert first == {
        "Settlement Period": "1",
        "Starts": "00:00",
        "The Panel's own table": "70.00000",
        "Mean of 30 days": "60.00000",
        "Median of 30 days": "50.00000",
        "20% trimmed mean of 30 days": "50.00000",
        "Market Index Price": "41.00000",
        "Credit Assessment Price": "65.00000",
    }


def test_with_no_prices_loaded_the_page_says_what_is_missing(prices_page, client_for):
    page = client_for(event_secretary()).get(f"{prices_page}compare/").text
    assert "Mean of 30 days cannot be worked out. There is no system price" in page
    assert "The Market Index Price is not loaded" in page


@pytest.mark.parametrize(
    ("prices", "cause"),
    [("70\n" * 47, "needs 48 prices, and has 47"), ("70\n7o\n", "Period 2: “7o” is not a number")],
)
def test_a_table_that_is_not_48_prices_is_refused(prices_page, client_for, prices, cause):
    data = {"prices": prices, "explanation": "Forwards."}
    assert cause in client_for(event_secretary()).post(f"{prices_page}table/", data).text
