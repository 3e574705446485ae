"""From Elexon's own files to the published totals, in a browser, with a real worker."""

import re
from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from claims.models import Claim, Outcome
from p232site.accounts.models import Role
from p232site.market.models import BMUnit
from tests.support import event_steps
from tests.support.browser import download, follow, press, sign_in
from tests.support.committee import clear_members, make_committee, members_of
from tests.support.jobs import wait_until
from tests.support.pdf import pdf_text
from tests.support.people import PASSWORD, make_party, make_signatory, make_user

UNIT = "T_DINO-1"
DAY = "10/4/2024"


@pytest.mark.main_job
def test_a_black_start_claim_runs_from_real_prices_to_its_notice_and_the_totals(
    shared, browse, worker, time_machine
):
    time_machine.move_to(datetime(2024, 4, 15, 9, tzinfo=UTC))
    office = browse(make_user(Role.SECRETARIAT))
    load_real_files(office, shared)
    record_shutdown_and_price(office)

    party = BMUnit.objects.get(code=UNIT).lead_party
    signatory = make_signatory(party)
    claimant = browse()
    sign_in(claimant, signatory.email, PASSWORD)
    reference = prepare_and_lodge(claimant)

    committee = make_committee()
    clear_members(committee, party)
    members = {member.name: browse(member) for member in members_of(committee)}
    review(office, next(iter(members.values())), reference)
    determine_in_closed_session(office, members, reference)

    wait_until(Outcome.objects.filter(issued_at__isnull=False).exists)
    claimant.goto("/claims/")
    follow(claimant, reference)
    notice = pdf_text(download(claimant, "Download the notice"))
    assert reference in notice
    assert "£78,091.12" in notice  # £90,000.00 allowed, less B of £11,908.88
    [mail] = wait_until(lambda: [m for m in worker() if re.search(r"^Subject:.*notice", m, re.M)])
    assert f"To: {signatory.email}" in mail
    assert "78,091" not in mail

    assert_outsiders_reach_nothing(browse, claimant, reference)

    office.goto("/console/totals/")
    follow(office, "Preview a release")
    office.get_by_label("Reason for releasing").fill("The only claimant has agreed.")
    press(office, "Release these totals")
    visitor = browse()
    visitor.goto("/totals/")
    expect(visitor.locator(".figures dd")).to_have_text(["£88,091.12", "£78,091.12"])
    [totals] = visitor.request.get("/api/v1/totals").json()["items"]
    assert (totals["claimed"], totals["approved"]) == ("88091.12", "78091.12")


def load_real_files(office, shared):
    office.goto("/console/")
    follow(office, "Reference data")
    follow(office, "Load files")
    office.get_by_label("Files", exact=True).set_input_files(
        [
            shared / "data/prices/portal_sspsbpniv_2019-01_2025-06.csv",
            shared / "data/bm-units/portal_reg_bm_units_2024.csv",
        ]
    )
    press(office, "Check the files")
    expect(office.get_by_role("main")).to_contain_text("112,510", timeout=120_000)
    press(office, "Load the data")
    expect(office.get_by_text("See which days are covered")).to_be_visible(timeout=120_000)


def record_shutdown_and_price(office):
    event_steps.record_event(office, name="Example Total Shutdown", began=f"{DAY} 08:52")
    event_steps.record_resumption(office, day=DAY, period=40)
    event_steps.record_instruction(office, UNIT, start=f"{DAY} 09:30", until=f"{DAY} 10:30")
    event_steps.derive_price(office)
    expect(office.get_by_role("main").get_by_role("img").first).to_be_visible()
    for shown in ["57.94675", "61.14200", "31 March 2024"]:  # periods 20 and 21; the short day
        expect(office.get_by_role("main")).to_contain_text(shown)
    event_steps.choose_price(office, day=DAY)
    event_steps.approve_price(office, day=DAY)


def prepare_and_lodge(page):
    for shown in [UNIT, "9 May 2024"]:
        expect(page.get_by_role("main")).to_contain_text(shown)
    press(page, "Start a claim")
    expect(page.get_by_role("main")).to_contain_text("volumes for your units are not loaded")
    follow(page, f"Enter totals for {UNIT}")
    page.get_by_label("Fuel (£)").fill("£100,000")
    page.get_by_label("Volume (MWh)").fill("200")
    press(page, "Spread and save")
    press(page, "Continue")

    page.get_by_label("Statement of your claim").fill("The unit energised the local network.")
    page.get_by_label("Other changes").fill("None.")
    press(page, "Save and continue")

    invoice = {"name": "invoice.txt", "mimeType": "text/plain", "buffer": b"Fuel: 100,000"}
    page.get_by_label("Files").set_input_files(invoice)
    page.get_by_label("Description").fill("Fuel invoice")
    press(page, "Continue")

    # B is 100 MWh at £57.94675 and 100 MWh at £61.14200, each rounded to the penny.
    for figure in ["£100,000.00", "£11,908.88", "£88,091.12"]:
        expect(page.get_by_role("main")).to_contain_text(figure)
    page.get_by_role("checkbox").last.check()
    page.get_by_label("Your password").fill(PASSWORD)
    press(page, "Sign and lodge")
    reference = re.search(r"BS-2024-\w{6}", page.locator(".panel").inner_text())[0]
    wait_until(Claim.objects.exclude(receipt=None).exists)
    assert "£88,091.12" in pdf_text(download(page, "Download the receipt"))
    return reference


def review(office, member, reference):
    office.goto("/console/claims/")
    follow(office, reference)
    follow(office, "Refer to a committee")
    press(office, "Refer the claim")

    member.goto("/console/claims/")
    follow(member, reference)
    follow(member, "Allow, adjust or refuse")
    member.get_by_label("What is the finding about?").select_option("fuel")
    member.get_by_label("Adjust it to a new total").check()
    member.get_by_role("textbox", name="New total").fill("90,000")
    member.get_by_label("Reason").fill("A tenth of the fuel was not burned.")
    press(member, "Record the finding")
    follow(member, "Write the reasons")
    member.get_by_label("Reasons for the determination").fill("The rest is borne out.")
    member.get_by_label("Settlement Run").select_option("SF")
    press(member, "Save the reasons")


def determine_in_closed_session(office, members, reference):
    office.goto("/console/sessions/")
    follow(office, "Arrange a session")
    press(office, "Arrange the session")
    follow(office, "Add to the agenda")
    office.get_by_label(reference).check()
    press(office, "Add to the agenda")
    follow(office, "Open the session")
    for name in members:
        office.get_by_label(name).check()
    press(office, "Open the session")
    office.get_by_role("table").get_by_role("link").first.click()
    follow(office, "Move to determine")
    press(office, "Put the motion")
    for page in members.values():
        page.goto(office.url)
        press(page, "Vote for")
        expect(page.get_by_role("status")).to_have_text("Your vote is recorded.")
    follow(office, "Close the vote")
    press(office, "Close the vote")
    expect(office.get_by_role("status")).to_contain_text("Carried")


def assert_outsiders_reach_nothing(browse, claimant, reference):
    links = claimant.get_by_role("main").get_by_role("link")
    addresses = {a for a in links.evaluate_all("all => all.map(a => a.href)") if reference in a}
    assert any("evidence" in address for address in addresses)
    assert any("notice" in address for address in addresses)
    rival, visitor = browse(make_signatory(make_party())), browse()
    for address in [claimant.url, *addresses]:
        assert rival.request.get(address).status == 404
        assert "/accounts/login/" in visitor.request.get(address).url
