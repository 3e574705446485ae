from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect

from tests.support.browser import assert_accessible, follow, press
from tests.support.events import load_system_prices
from tests.support.pdf import pdf_text

ESTIMATE = "/calculators/disconnection/"
OUTAGE = {
    "mechanism": "planned",
    "start": "3/6/2024 08:00",
    "end": "5/6/2024 17:00",
    "transmission_entry": "1,000",
    "unaffected_entry": "340",
    "own_tariff": "4100",
    "average_tariff": "5200",
}


def save(page, button):
    with page.expect_download() as started:
        press(page, button)
    return started.value.path().read_bytes()


def test_a_generator_finds_its_scheme_and_what_it_is_worth(browse, tmp_path):
    load_system_prices(date(2024, 6, 6))
    page = browse()
    page.goto("/calculators/")
    press(page, "Continue")
    assert_accessible(page)
    page.get_by_label("intertrip in our connection agreement").check()
    press(page, "Continue")
    page.get_by_label("Category 3").check()
    press(page, "Continue")
    expect(page.get_by_role("heading", level=1)).to_contain_text(
        "Operational intertrip, category 3"
    )
    assert_accessible(page)

    follow(page, "Estimate how much")
    press(page, "Work it out")
    assert_accessible(page)
    for name, typed in OUTAGE.items():
        if name != "mechanism":
            page.locator(f"[name={name}]").fill(typed)
    page.get_by_label("Price for periods with no volume").fill("61.50")
    page.get_by_label("Your bid price").fill("-75")
    press(page, "Work it out")
    expect(page.locator(".figures dd")).to_have_text(["£18,805.48", "660 MW"])
    expect(page.get_by_role("row", name="Planned outage").last).to_contain_text("£28,208.22")
    expect(page.get_by_role("row", name="Black Start")).to_contain_text("Give your Avoidable Costs")
    assert_accessible(page)
    assert "Planned outage,,,Total,,,,28208.22" in save(page, "Download as CSV").decode()
    text = pdf_text(save(page, "Download as PDF"))
    assert "£18,805.48" in text
    assert "since been amended" in text


def test_a_stack_is_priced_with_and_without_each_option(browse):
    page = browse()
    page.goto("/calculators/demand-control/")
    expect(page.get_by_text("rejected in September 2003")).to_be_visible()
    press(page, "Price the stack")
    assert_accessible(page)
    rows = b"volume_mwh,price\n300,40\n200,55\n100,120\n50,900\n-180,20\n"
    page.get_by_label("Accepted offers").set_input_files(
        {"name": "stack.csv", "mimeType": "text/csv", "buffer": rows}
    )
    page.get_by_label("Demand-control volume").fill("150")
    press(page, "Price the stack")
    for name, figures in {
        "Marginal System Buy Price": ["55.00000", "900.00000"],
        "with option (a)": ["£35,750.00", "£585,000.00"],
    }.items():
        expect(page.get_by_role("row", name=name).get_by_role("cell")).to_have_text(figures)
    page.get_by_text("offer by offer").click()
    assert_accessible(page)


def test_black_start_leads_to_the_claim_form(client, db):
    response = client.get("/calculators/", {"happened": "black-start"})
    assert '<a class="button" href="/claims/">Claim on form BSCP201/01' in response.text


def test_an_interconnector_is_paid_on_all_its_capacity_and_nothing_is_stored(client, db):
    with CaptureQueriesContext(connection) as queries:
        response = client.post(ESTIMATE, OUTAGE | {"interconnector": "on"})
    assert response.context["chosen"].estimate.total == Decimal("42739.73")
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"end": "4/9/2024 08:00"}, "covers up to 92 days"),
        ({"end": "2/6/2024 08:00"}, "must come back after it was lost"),
        ({"second_start": "6/6/2024 08:00"}, "Give both times"),
        ({"export_level": "1001"}, "cannot be more than the Transmission Entry Capacity"),
    ],
)
def test_an_impossible_outage_is_explained(client, db, change, cause):
    assert cause in client.post(ESTIMATE, OUTAGE | change).text


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1/2/24,1,5,50\n" * 40_000, "larger than 500 KB"),
        ("1/2/24,1,5,50\n" * 5_001, "5,001 rows"),
        (
            "".join(f"{day}/2/24,{n},5,50\n" for day in (1, 2, 3) for n in range(1, 18)),
            "51 periods",
        ),
        ("1/2/24,1,5,cheap\n", "row 2"),
    ],
    ids=["size", "rows", "periods", "price"],
)
def test_a_stack_past_the_limits_is_refused(client, db, rows, cause):
    upload = SimpleUploadedFile("stack.csv", f"date,period,volume,price\n{rows}".encode())
    assert cause in client.post("/calculators/demand-control/", {"stack": upload}).text
