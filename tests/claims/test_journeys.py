"""The Lead Party's forms from start to finish, in a real browser."""

from datetime import timedelta

from django.contrib.sessions.models import Session
from django.utils import timezone
from playwright.sync_api import expect

from claims.actions.drafts import save_statement
from claims.actions.extensions import decide_extension
from claims.models import Claim, ExtensionRequest
from p232site.core.london import format_date, london_date
from p232site.core.periods import SettlementPeriod
from p232site.market.actions.events import end_security_period
from p232site.people.sign_in.sessions import ACTIVE_AT
from tests.support.browser import assert_accessible, download, follow, press, sign
from tests.support.claims import (
    ask_party,
    decide,
    make_draft,
    make_fuel_draft,
    make_lodged,
    priced_shutdown,
    secretary,
    signatory_of,
)
from tests.support.events import make_fuel_security
from tests.support.jobs import run_jobs
from tests.support.pdf import pdf_text
from tests.support.people import PASSWORD, make_party, make_preparer, make_signatory, make_unit
from tests.support.schedules import fill_schedule


def choose(page, label, *names):
    files = [{"name": name, "mimeType": "text/plain", "buffer": name.encode()} for name in names]
    page.get_by_label(label).set_input_files(files)


def upload(page, description, *names):
    choose(page, "Files", *names)
    page.get_by_label("Description").fill(description)
    press(page, "Upload")


def ask_for_more_time(page, link, days):
    """Sign form /03, and have the committee grant it."""
    until = london_date(timezone.now()) + timedelta(days=days)
    follow(page, link)
    page.get_by_label("The date you need until").fill(f"{until.day}/{until.month}/{until:%y}")
    page.get_by_label("exceptional reasons").fill("Our metering records were lost.")
    sign(page, "Sign and send")
    expect(page.get_by_text("Awaiting a decision")).to_be_visible()
    request = ExtensionRequest.objects.pending().get()
    decide_extension(
        request_id=request.pk, until=until, reasons="Accepted.", by=secretary(), now=timezone.now()
    )
    page.reload()
    expect(page.get_by_text(f"Granted until {format_date(until)}")).to_be_visible()


def leave_idle():
    for session in Session.objects.all():
        data = session.get_decoded() | {ACTIVE_AT: 0}
        Session.objects.save(session.session_key, data, session.expire_date)


def sign_back_in(page, user):
    page.get_by_label("Email").fill(user.email)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in", exact=True).click()


def test_a_black_start_claim_from_the_guide_to_an_appeal(browse):
    party = make_party("NORTHX", "Northmoor Example Power")
    signatory = make_signatory(party, name="Alex Example")
    units = make_unit(party, "T_NORTH-1"), make_unit(party, "T_NORTH-2")
    priced_shutdown(*units, edition="proposed")
    page = browse(signatory)
    page.goto("/guide/")
    assert_accessible(page)
    follow(page, "Continue")
    expect(page.get_by_text("T_NORTH-1, T_NORTH-2")).to_be_visible()
    follow(page, "Ask for more time")
    press(page, "Sign and send")
    assert_accessible(page)
    follow(page, "Back")

    press(page, "Start a claim")
    follow(page, "Statement")
    page.get_by_label("Statement of your claim").fill("Both units ran to energise the network.")
    page.get_by_label("Other changes").fill("None.")
    press(page, "Save and continue")
    press(page, "Continue")
    page.get_by_label("Ask for 60 more").check()
    assert_accessible(page)
    press(page, "Save and continue")
    follow(page, "Back")
    expect(page.get_by_text("Completed")).to_have_count(2)
    assert_accessible(page)
    claim = Claim.objects.get()
    fill_schedule(claim, by=signatory, now=timezone.now())

    follow(page, "Evidence")
    upload(page, "Gas invoices", "january.txt", "february.txt", "wrong.txt")
    follow(page, "Remove wrong.txt")
    press(page, "Remove the file")
    assert download(page, "january.txt") == b"january.txt"
    upload(page, "A program", "run.exe")
    assert_accessible(page)
    follow(page, "Return to your claim")

    follow(page, "Check your answers")
    expect(page.get_by_role("row", name="Total claimed")).to_contain_text("£3,200.00")
    press(page, "Sign and lodge")
    assert_accessible(page)
    sign(page, "Sign and lodge")
    expect(page.locator(".panel")).to_contain_text(claim.reference)
    assert_accessible(page)

    ask_party(claim, kind="auditor", question="Please have your auditors confirm the estimate.")
    follow(page, "Your claims")
    assert_accessible(page)
    follow(page, "Answer the request")
    press(page, "Send your answer")
    assert_accessible(page)
    choose(page, "Files", "auditors.txt")
    press(page, "Send your answer")
    follow(page, "Request for an auditor")
    assert download(page, "auditors.txt") == b"auditors.txt"

    refusal = {"until": None, "reasons": "Enough is here.", "by": secretary()}
    decide_extension(request_id=claim.extension_requests.get().pk, now=timezone.now(), **refusal)
    decide(claim, "2950.25")
    follow(page, "Back")
    expect(page.locator(".figures")).to_contain_text("£2,950.25")
    assert download(page, "Download the notice").startswith(b"%PDF")
    follow(page, "Ask for it to be reopened")
    page.get_by_label("Your grounds").fill("A corrected invoice has arrived.")
    page.get_by_label("The total you now seek").fill("£3,200.01")
    sign(page, "Sign and appeal")
    assert_accessible(page)
    page.get_by_label("The total you now seek").fill("3,100")
    sign(page, "Sign and appeal")
    expect(page.get_by_text("seeking £3,100.00")).to_be_visible()
    assert_accessible(page)


def test_an_interim_and_then_a_final_fuel_security_claim(browse):
    party = make_party("EASTX", "Eastfen Example Energy")
    direction = make_fuel_security(make_unit(party, "T_EAST-1"), ended=False)
    page = browse(make_signatory(party, name="Robin Example"))

    def claim_for(stage, costs, total, *, check=lambda page: None):
        page.goto("/claims/")
        press(page, "Start a claim")
        follow(page, "Statement")
        page.get_by_label("Statement of your claim").fill("We burned distillate in place of gas.")
        press(page, "Save and continue")
        expect(page.get_by_role("radio", name=stage)).to_be_checked()
        check(page)
        press(page, "Save and continue")
        page.get_by_label(next(reversed(costs))).fill("a lot")
        press(page, "Save and continue")
        expect(page.get_by_role("alert")).to_contain_text("is not a number")
        check(page)
        for label, amount in costs.items():
            page.get_by_label(label).fill(amount)
        press(page, "Save and continue")
        page.get_by_label("Name of the director").fill("Dee Example")
        page.get_by_label("Amount that it gives").fill(total)
        choose(page, "The signed statement", f"{stage}.txt")
        check(page)
        press(page, "Save and continue")
        press(page, "Continue")
        expect(page.get_by_role("row", name="Total claimed")).to_contain_text(total)
        check(page)
        sign(page, "Sign and lodge")
        expect(page.get_by_text("The Authority has been given its copy")).to_be_visible()
        return Claim.objects.latest("lodged_at")

    costs = {"Fuel in anticipation": "£1,234.50", "Fuel in the Security Period": "10000"}
    interim = claim_for("Interim", costs | {"Other costs in the Security": "(200)"}, "£11,034.50")
    decide(interim, "9000")

    now = timezone.now()
    ends_at = SettlementPeriod.containing(now).start
    end_security_period(event_id=direction.event_id, ends_at=ends_at, by=secretary(), now=now)
    costs = {"Fuel, new in the Security Period": "15,000"}
    final = claim_for("Final", costs, "£26,034.50", check=assert_accessible)
    run_jobs()
    receipt = pdf_text(download(page, "Download the receipt"))
    assert "Fuel £1,234.50 £25,000.00 £26,234.50" in receipt
    assert "Fuel £11,234.50 £15,000.00 £26,234.50" in receipt
    decide(final, "26034.50")
    follow(page, "Follow your claim")
    expect(page.locator(".figures")).to_contain_text("£17,034.50 After earlier awards of £9,000.00")
    expect(page.get_by_role("link", name="Payment")).to_be_visible()
    follow(page, "The claim as lodged")
    assert_accessible(page)


def test_more_time_before_and_after_lodging_and_a_withdrawal_without_javascript(browse):
    claim = make_draft()
    signatory = signatory_of(claim.party)
    page = browse(signatory, javascript=False, width=375)
    page.goto("/claims/")
    ask_for_more_time(page, "Ask for more time", 45)

    follow(page, "Continue your claim")
    follow(page, "Statement")
    page.get_by_label("Statement of your claim").fill("Typed during a long lunch.")
    leave_idle()
    press(page, "Save and continue")
    sign_back_in(page, signatory)
    expect(page.get_by_text("What you typed has been kept")).to_be_visible()
    press(page, "Save and continue")
    expect(page.get_by_text("Typed during a long lunch.")).to_be_visible()
    sign(page, "Sign and lodge")

    follow(page, "Follow your claim")
    ask_for_more_time(page, "Ask for more time for evidence", 60)
    follow(page, "Supply the rest of your evidence")
    upload(page, "Recovered readings", "readings.txt")
    expect(page.get_by_text("After lodging")).to_be_visible()
    press(page, "Our evidence is complete")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Under review")

    follow(page, "Withdraw this claim")
    sign(page, "Sign and withdraw")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Withdrawn")


def test_a_save_that_ends_in_mid_click_does_not_move_the_button(browse):
    claim = make_fuel_draft()
    page = browse(signatory_of(claim.party))
    page.goto(f"{claim.get_absolute_url()}costs/")
    fuel = page.get_by_label("Fuel in the Security Period")
    fuel.fill("a lot")
    fuel.blur()
    expect(page.locator("#autosave")).to_contain_text("Not saved")
    fuel.fill("2000")

    page.evaluate("scrollTo(0, document.body.scrollHeight)")
    page.get_by_role("button", name="Save and continue").hover()
    revision = page.locator("[name=revision]")
    before = revision.input_value()
    page.mouse.down()  # which leaves the field, and so saves it
    expect(revision).not_to_have_value(before)
    with page.expect_navigation():
        page.mouse.up()


def test_a_draft_saves_as_it_is_typed_and_loses_nobodys_work(browse):
    claim = make_draft()
    signatory, colleague = signatory_of(claim.party), make_preparer(claim.party, name="Sam Example")
    page = browse(signatory)
    page.goto(f"{claim.get_absolute_url()}statement/")
    statement, status = page.get_by_label("Statement of your claim"), page.locator("#autosave")

    def type_and_leave(words):
        statement.fill(words)
        statement.blur()

    statement.fill("First thoughts")
    expect(status).to_contain_text("Saved at")
    assert Claim.objects.get().statement == "First thoughts"

    leave_idle()
    type_and_leave("Second thoughts")
    expect(status).to_contain_text("your sign-in has expired")
    press(page, "Save and continue")
    sign_back_in(page, signatory)
    expect(statement).to_have_value("Second thoughts")

    save_statement(claim_id=claim.pk, statement="Sam’s words", by=colleague, now=timezone.now())
    type_and_leave("Third thoughts")
    expect(status).to_contain_text("Sam Example saved this")
    press(page, "Save and continue")
    expect(page.get_by_text("Sam’s words")).to_be_visible()
    assert_accessible(page)
    press(page, "Save and continue")
    follow(page, "Back")
    follow(page, "Discard this draft")
    assert Claim.objects.get().statement == "Third thoughts"
    assert_accessible(page)

    lodged = make_lodged(party=claim.party)
    for path, button in [("withdraw", "Sign and withdraw"), ("more-time", "Sign and send")]:
        page.goto(f"{lodged.get_absolute_url()}{path}/")
        press(page, button)
        assert_accessible(page)
    page.goto(f"{claim.get_absolute_url()}evidence/")
    follow(page, "Describe")
    assert_accessible(page)
