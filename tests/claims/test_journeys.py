"""The Lead Party's forms from start to finish, in a real browser."""

from django.utils import timezone
from playwright.sync_api import expect

from claims.models import Claim
from tests.support.browser import assert_accessible
from tests.support.claims import decide, make_lodged, priced_shutdown
from tests.support.jobs import run_jobs
from tests.support.pdf import pdf_text
from tests.support.people import PASSWORD, make_party, make_signatory, make_unit
from tests.support.schedules import fill_schedule


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def sign(page, button):
    page.get_by_role("checkbox").last.check()
    page.get_by_label("Your password").fill(PASSWORD)
    press(page, button)


def upload(page, description, *names):
    files = [{"name": name, "mimeType": "text/plain", "buffer": name.encode()} for name in names]
    page.get_by_label("Files").set_input_files(files)
    page.get_by_label("Description").fill(description)
    press(page, "Upload")


def download(page, name):
    with page.expect_download() as started:
        follow(page, name)
    return started.value.path().read_bytes()


def test_a_black_start_claim_is_lodged_withdrawn_and_replaced(browse):
    party = make_party("NORTHX", "Northmoor Example Power")
    signatory = make_signatory(party, name="Alex Example")
    event = priced_shutdown(make_unit(party, "T_NORTH-1"), make_unit(party, "T_NORTH-2"))
    page = browse(signatory)
    page.goto("/claims/")
    expect(page.get_by_text("T_NORTH-1, T_NORTH-2")).to_be_visible()
    assert_accessible(page)

    press(page, "Start a claim")
    follow(page, "Statement")
    page.get_by_label("Statement of your claim").fill("Both units ran to energise the network.")
    page.get_by_label("Other changes").fill("None.")
    assert_accessible(page)
    press(page, "Save and continue")
    assert_accessible(page)
    claim = Claim.objects.get()
    fill_schedule(claim, by=signatory, now=timezone.now())

    follow(page, "Evidence")
    press(page, "Upload")
    assert_accessible(page)
    upload(page, "Gas invoices", "january.txt", "february.txt", "wrong.txt")
    press(page, "Remove wrong.txt")
    assert download(page, "january.txt") == b"january.txt"
    assert_accessible(page)
    follow(page, "Return to your claim")

    follow(page, "Check your answers")
    expect(page.get_by_role("row", name="Total claimed")).to_contain_text("£3,200.00")
    press(page, "Sign and lodge")
    assert_accessible(page)
    sign(page, "Sign and lodge")
    expect(page.locator(".panel")).to_contain_text(claim.reference)
    assert_accessible(page)
    run_jobs()
    assert "£3,200.00" in pdf_text(download(page, "Download the receipt"))

    follow(page, "Follow your claim")
    follow(page, "Withdraw this claim")
    assert_accessible(page)
    sign(page, "Sign and withdraw")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Withdrawn")

    replacement = make_lodged(event, party)
    decide(replacement, "2950.25")
    page.reload()
    follow(page, replacement.reference)
    expect(page.locator(".figures")).to_contain_text("£2,950.25")
    assert download(page, "Download the notice").startswith(b"%PDF")
    assert_accessible(page)
