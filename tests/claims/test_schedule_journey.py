import json
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from claims.actions.extensions import grant_extension
from p232site.core.london import london_date, start_of_day
from p232site.files.actions.uploads import ALREADY_LOADED
from pricing.imbalance.actions.approval import approve_price, choose_price
from pricing.imbalance.actions.derivation import derive_price
from pricing.reference.actions.loading import load_files
from tests.support.browser import assert_accessible, download, follow, paste, press, sign
from tests.support.events import event_secretary, make_shutdown, minute_of
from tests.support.jobs import run_jobs
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_signatory, make_unit


def test_a_preparer_fills_in_a_schedule(browse, draft, preparer):
    page = browse(preparer)
    page.goto(f"/claims/{draft}/schedule/")
    page.get_by_role("link", name="Enter totals for T_EXAM-1").click()
    page.get_by_text("Costs you cannot claim").click()
    assert_accessible(page)
    page.get_by_label("Fuel").fill("£30,000")
    page.get_by_label("Volume").fill("300")
    page.get_by_role("button", name="Spread and save").click()

    page.get_by_role("link", name="each period for T_EXAM-2").click()
    first = draft.event.first_period.number
    page.get_by_label(f"Warm-up or hot standby (£), period {first}").fill("750.001")
    page.get_by_label(f"Volume (MWh), period {first + 1}").fill("(40.5)")
    page.get_by_label(f"Volume (MWh), period {first + 2}").fill("0")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("no more than 2 decimal places")
    assert_accessible(page)
    page.get_by_label(f"Warm-up or hot standby (£), period {first}").fill("750")
    expect(page.locator("#autosave")).to_contain_text("Saved at")
    page.get_by_role("button", name="Save", exact=True).click()

    expect(page.locator(".figures")).to_contain_text("£15,180.00")
    expect(page.get_by_text("3 filled in")).to_have_count(2)
    assert_accessible(page)
    page.get_by_role("link", name="T_EXAM-2", exact=True).click()
    expect(page.get_by_role("row", name="All periods")).to_contain_text("−£2,430.00")
    assert_accessible(page)

    phone = browse(preparer, width=375)
    phone.goto(f"/claims/{draft}/schedule/")
    follow(phone, "use a workbook")
    workbook = download(phone, "as CSV").replace(b"10000.00", b"plenty", 1)
    phone.get_by_label("Filled-in workbook").set_input_files(
        {"name": "mine.csv", "mimeType": "text/csv", "buffer": workbook}
    )
    press(phone, "Check the file")
    expect(phone.get_by_role("main")).to_contain_text("mine.csv, row 2: Fuel: “plenty” is not")
    assert_accessible(phone)


def test_a_paste_from_a_spreadsheet_fills_the_grid_and_its_sums(browse, draft, preparer):
    page, first = browse(preparer), draft.event.first_period.number
    page.goto(f"/claims/{draft}/schedule/units/T_EXAM-1/periods/")
    paste(page, f"Fuel (£), period {first + 1}", "100\r\n200\r\n300\r\n")
    expect(page.locator("#grid-status")).to_contain_text("Nothing was pasted")
    paste(page, f"Fuel (£), period {first}", "100\t£1,000.005\r\n200\t-\r\n300\t(4)\r\n")
    expect(page.locator("#grid-status")).to_contain_text("changed A by £0.0050")
    for key in ["ArrowRight"] * 6:
        page.keyboard.press(key)
    page.keyboard.type("1.005\n-2")
    expect(page.locator("tfoot")).to_contain_text("£1,596.01−£59.70£1,655.71")
    expect(page.locator("#claim-net")).to_have_text("£1,655.71")
    assert_accessible(page)
    press(page, "Save")
    expect(page.locator(".figures")).to_contain_text("£1,655.71")

    follow(page, "use a workbook")
    content = f"Unit,Date,Period,Gas cost (£)\nT_EXAM-2,{draft.event.first_day},{first},1000000"
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": content.encode()}
    page.get_by_label("Filled-in workbook").set_input_files(file)
    press(page, "Check the file")
    page.get_by_label("What is “Gas cost (£)”?").select_option("fuel")
    assert_accessible(page)
    press(page, "Check again")
    press(page, "Save to the claim")
    expect(page.locator(".figures")).to_contain_text("£1,001,655.71")
    page.go_back()
    expect(page.get_by_text(ALREADY_LOADED)).to_be_visible()
    expect(page.locator(".figures")).to_contain_text("£1,001,655.71")


@pytest.mark.parametrize(("javascript", "width"), [(True, 1280), (False, 375)])
def test_a_claim_from_the_real_files_needs_no_figure_but_its_fuel_rate(
    browse, shared, javascript, width
):
    [case] = [c for c in json.loads((shared / "cases/volumes.json").read_bytes()) if "net" in c]
    party, now = make_party(), timezone.now()
    units = (
        make_unit(party, "T_SIZB-1", capacity="650"),
        make_unit(party, "T_SIZB-2", capacity="650"),
    )
    files = [*shared.glob("data/volumes/*SIZB*"), *shared.glob("data/prices/portal_*2025-06.csv")]
    load_files(files, by=None, now=now)
    event = make_shutdown(
        *units, began_at=start_of_day(date.fromisoformat(case["day"])), periods=48
    )
    acting = {"by": event_secretary(), "now": now}
    price = derive_price(event_id=event.pk, **acting)
    choose_price(price_id=price.pk, minute=minute_of(now), **acting)
    approve_price(price_id=price.pk, approved_on=london_date(now), reference="A/1", **acting)
    until = london_date(now) + timedelta(days=9)
    grant_extension(
        event_id=event.pk, party_id=None, until=until, reasons="An old event.", **acting
    )

    page = browse(make_signatory(party), javascript=javascript, width=width)
    look = assert_accessible if javascript else lambda page: None
    page.goto("/claims/")
    page.get_by_role("button", name="Start a claim").click()
    page.get_by_label("Fuel for each MWh (£), T_SIZB-1").fill("120")
    if not javascript:
        press(page, "Save and show the totals")
    press(page, "Copy to 1 more")
    expect(page.locator("#figures")).to_contain_text(f"£{Decimal(case['net']):,}")
    expect(page.get_by_role("img", name="Claimed against published")).to_be_visible()
    look(page)
    press(page, "Continue")
    page.get_by_label("Statement of your claim").fill("We ran as instructed.")
    page.get_by_label("Other changes").fill("None.")
    press(page, "Save and continue")
    press(page, "Continue")
    look(page)
    sign(page, "Sign and lodge")
    expect(page.locator(".panel")).to_be_visible()
    run_jobs()
    receipt = pdf_text(download(page, "Download the receipt"))
    assert f"Total claimed £{Decimal(case['net']):,}" in receipt
    assert f"£{Decimal(case['avoidable_cost']):,}" in receipt

    follow(page, "Follow your claim")
    follow(page, "Messages with the secretariat")
    page.get_by_label("Your message").fill("When will it be heard?")
    press(page, "Send")
    look(page)
    for path in ("/claims/", "/privacy/", "/accessibility/"):
        page.goto(path)
        look(page)
