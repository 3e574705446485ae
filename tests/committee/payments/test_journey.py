"""The claim of docs/worked-example.md, in a browser, from demand readings to the last penny."""

import csv
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from django.utils import timezone
from playwright.sync_api import expect

from claims.actions.drafts import save_statement
from claims.models import Claim
from p232site.files.tables import csv_bytes
from pricing.reference.actions.loading import load_prices
from tests.support import event_steps as steps
from tests.support.browser import assert_accessible, download, follow, press
from tests.support.casework import assess, determine
from tests.support.claims import attach, lodge
from tests.support.events import demand_rows, load_system_prices
from tests.support.jobs import run_jobs
from tests.support.payments import approver, load_rates, preparer
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_signatory, make_unit

UNIT = "T_EXAM-1"
PLACE = ["BM Unit", "Settlement Date", "Settlement Period"]
SATURDAY, SUNDAY = date(2024, 10, 26), date(2024, 10, 27)
ENTRIES = [
    ("ALPHA", "0.00", "23069.07"),
    ("ALPHA", "7689.69", "0.00"),
    ("BRAVO", "15763.86", "0.00"),
    ("CHARLIE", "0.00", "384.48"),
]


def test_a_partial_shutdown_across_the_clock_change_ends_in_a_balanced_instruction(browse, travel):
    travel(2024, 10, 30)
    party = make_party("ALPHA")
    make_unit(party, UNIT)
    make_party("BRAVO")
    signatory = make_signatory(party)
    office = browse(preparer())
    record_the_event(office)
    claim = claim_for_it(browse(signatory), signatory)

    assert "loss multiplier" in assess(claim).obstacles[0]
    load_settlement_data_and_shares(office)
    determine(claim)

    travel(2025, 2, 3)
    load_rates(b"Date Changed,Rate\n07 Nov 24,4.75\n06 Feb 25,4.50\n")
    office, colleague = browse(preparer()), browse(approver())
    office.goto("/console/")
    follow(office, "Payments")
    assert_accessible(office)
    follow(office, claim.reference)
    follow(office, "Prepare an instruction")
    press(office, "Prepare the instruction")
    assert_accessible(office)
    office.get_by_label("I have checked the estimates").check()
    press(office, "Prepare the instruction")
    expect(office.get_by_role("link", name="Approve", exact=True)).to_have_count(0)

    colleague.goto("/console/")
    follow(colleague, "Approve payment instructions")
    follow(colleague, f"{claim}-P1")
    follow(colleague, "Approve")
    colleague.get_by_label("Reason for sending it anyway").fill("It is the only award.")
    press(colleague, "Approve")
    expect(colleague.get_by_role("status").first).to_contain_text("You have approved")
    run_jobs()
    colleague.reload()
    assert_accessible(colleague)

    entries = list(csv.DictReader(download(colleague, "Download the CSV").decode().splitlines()))
    assert [(each["party"], each["to_pay"], each["to_receive"]) for each in entries] == ENTRIES
    assert sum(Decimal(each["to_pay"]) - Decimal(each["to_receive"]) for each in entries) == 0
    document = download(colleague, "Download the PDF")
    for shown in ["£23,069.07", "17 February 2025", "Arun Example", "4.75%"]:
        assert shown in pdf_text(document)

    travel(2025, 2, 18)
    office, claimant = browse(preparer()), browse(signatory, width=375)
    office.goto(colleague.url)
    follow(office, "Record the payment")
    steps.submit(office, "Record the payment", {"Date of payment": "17/2/25"})
    claimant.goto(f"/claims/{claim}/payments/")
    expect(claimant.locator(".figures")).to_contain_text("Paid on17 February 2025")
    assert_accessible(claimant)


def record_the_event(office):
    """It is suspended from period 5 of the long day: 01:00 GMT, the second time it is 01:00."""
    load_system_prices(SATURDAY)  # period n averages n + 5
    before_suspension = {(SUNDAY, 3): (Decimal(60),) * 2, (SUNDAY, 4): (Decimal(40), Decimal(70))}
    load_prices(before_suspension, source="example", by=None, now=timezone.now())

    steps.record_event(
        office, name="Example Partial Shutdown", kind="Partial Shutdown", began="26/10/2024 22:10"
    )
    began_at = datetime(2024, 10, 26, 21, 10, tzinfo=UTC)
    steps.suspend_on_readings(office, demand_rows(began_at, low_after=timedelta(hours=4), hours=6))
    steps.record_resumption(office, day="27/10/2024", period=12)
    span = {"start": "27/10/2024 01:00 BST", "until": "27/10/2024 02:00"}
    steps.record_instruction(office, UNIT, basis="BC2.9.1.2(e)(i)", **span)
    steps.derive_price(office)
    steps.choose_price(office, day="28/10/2024")
    steps.approve_price(office, day="29/10/2024")


def claim_for_it(page, signatory):
    page.goto("/claims/")
    press(page, "Start a claim")
    follow(page, "use a workbook")
    figures = [(9000, 0, 50), (9000, 0, 50), (12_000, 0, "100.5"), (0, 1200, -40)]
    rows = [(UNIT, SUNDAY, period, *row) for period, row in enumerate(figures, start=3)]
    upload(page, "Save to the claim", [*PLACE, "Fuel", "Savings", "Volume"], rows)
    expect(page.get_by_text("4 filled in")).to_be_visible()

    claim = Claim.objects.get()
    words = {"statement": "We ran as instructed.", "other_changes": "None."}
    save_statement(claim_id=claim.pk, by=signatory, now=timezone.now(), **words)
    attach(claim)
    return lodge(claim)


def load_settlement_data_and_shares(office):
    def load(link, headings, rows):
        follow(office, link)
        office.get_by_label("Initial Settlement (SF)").check()
        upload(office, "Load the file", headings, rows)

    office.goto("/console/payments/events/")
    follow(office, "Example Partial Shutdown")
    load("Load loss multipliers", [*PLACE, "TLM"], [(UNIT, SUNDAY, n, "0.98") for n in (3, 4)])
    expect(office.get_by_text("1 of 1 missing")).to_be_visible()
    load(
        "Load account positions",
        [*PLACE, "Metered", "Account", "Percentage", "Imbalance"],
        [
            (UNIT, SUNDAY, 4, 150, "ALPHA-P", None, "8.2"),
            (UNIT, SUNDAY, 4, 150, "BRAVO-P", 40, "28.8"),
        ],
    )
    volumes = [("ALPHA", -100_000), ("BRAVO", -205_000), ("CHARLIE", 5000)]
    load("Load credited energy", ["Party", "Volume (MWh)"], volumes)
    assert_accessible(office)


def upload(page, button, headings, rows):
    file = {"name": "upload.csv", "mimeType": "text/csv", "buffer": csv_bytes(headings, rows)}
    page.locator("input[type=file]").set_input_files(file)
    steps.submit(page, "Check the file", {})
    assert_accessible(page)
    steps.submit(page, button, {})
