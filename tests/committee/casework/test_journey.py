from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from committee.decisions.actions.proposals import proposal_for
from p232site.accounts.models import Role
from tests.support.browser import assert_accessible, download, follow, press
from tests.support.claims import make_fuel_claim, make_lodged
from tests.support.committee import (
    a_secretary,
    clear_members,
    make_committee,
    make_expert,
    members_of,
)
from tests.support.pdf import pdf_text
from tests.support.people import make_user


def submit(page, button, confirmation):
    assert_accessible(page)
    press(page, button)
    expect(page.get_by_role("status")).to_contain_text(confirmation)


def test_a_partys_claims_go_from_the_queue_to_an_assessment_ready_for_a_motion(browse):
    claim, committee = make_lodged(volume_mwh="260", fuel="16000"), make_committee()
    application = make_fuel_claim(party=claim.party)
    clear_members(committee, claim.party)
    expert = make_expert(committee, clear_of=[claim.party])
    operator, today = make_user(Role.SYSTEM_OPERATOR), timezone.localdate()

    page = browse(a_secretary())
    page.goto("/console/claims/")
    follow(page, claim.reference)
    follow(page, "Check completeness")
    for box in page.get_by_role("checkbox").all():
        box.check()
    page.get_by_label("Calculations").uncheck()
    page.get_by_label("Comment").fill("No workings for the rate of burn.")
    submit(page, "Record the check", "incomplete")
    follow(page, "Refer to a committee")
    page.get_by_label(application.reference).check()
    submit(page, "Refer the claim", f"{claim}, {application}")
    open_part(page, "Requests")
    follow(page, "Ask for information")
    page.get_by_label("The System Operator").check()
    page.get_by_label("What do you need?").fill("When did the unit synchronise?")
    page.get_by_label("Answer by").fill(f"{today + timedelta(days=7):%d/%m/%y}")
    submit(page, "Send the request", "sent to the System Operator")
    open_part(page, "Advice and notes")
    follow(page, "Ask an expert")
    page.get_by_label(expert.name).check()
    page.get_by_label("What advice is wanted?").fill("Is the rate of burn plausible?")
    submit(page, "Ask for advice", expert.name)
    open_part(page, "The claim")
    follow(page, "1 other claim together")
    expect(page.get_by_role("row", name=claim.reference)).to_contain_text("System Operator")
    assert_accessible(page)

    page = browse(operator, width=375)
    page.goto("/console/")
    follow(page, "Answer a request")
    page.get_by_label("Your answer").fill("At 17:05.")
    page.get_by_label("Files").set_input_files(
        {"name": "log.txt", "mimeType": "text/plain", "buffer": b"17:05 synchronised"}
    )
    submit(page, "Send the answer", "has been sent")

    page = browse(expert)
    page.goto("/console/")
    follow(page, "Advise on")
    follow(page, "Give your advice")
    page.get_by_label("Advice").fill("It is high for the first hour.")
    submit(page, "Send the advice", "has been added")

    page = browse(make_user(Role.AUTHORITY))
    page.goto("/console/applications/")
    assert_accessible(page)
    follow(page, application.reference)
    assert_accessible(page)
    follow(page, "Record guidance")
    page.get_by_label("Direction to exclude costs").check()
    page.get_by_label("Heading excluded").select_option("fuel")
    page.get_by_label("The Authority’s reference").fill("AUTH/7")
    page.get_by_label("Date given").fill(f"{today:%d/%m/%y}")
    page.get_by_label("What it says").fill("This fuel has been paid for elsewhere.")
    submit(page, "Record it", "AUTH/7")
    assert_accessible(page)
    expect(page.get_by_role("status")).to_contain_text("the Authority can only guide")
    assert "is against the heading “Fuel”" in str(proposal_for(application).warnings)

    page = browse(members_of(committee)[0])
    page.goto(f"/console/claims/{claim}/?part=all")
    assert download(page, "log.txt") == b"17:05 synchronised"
    expect(page.get_by_text("It is high for the first hour.")).to_be_visible()
    follow(page, "Add a private note")
    page.get_by_label("Note").fill("I would follow the expert.")
    submit(page, "Add the note", "has been added")
    open_part(page, "Decision")
    follow(page, "See each unit and period")
    assert_accessible(page)
    follow(page, claim.event.instructions.get().bm_unit.code)
    assert_accessible(page)
    follow(page, "Allow, adjust or refuse")
    page.get_by_label("What is the finding about?").select_option("fuel")
    page.get_by_label("Up to and including").select_option(index=2)
    page.get_by_label("Adjust it to a new total").check()
    page.get_by_label("Reason").fill("The invoices show a lower price for the first hour.")
    press(page, "Record the finding")
    expect(page.get_by_text("Enter the total that the committee allows.")).to_be_visible()
    page.get_by_role("textbox", name="New total").fill("£31,500")
    submit(page, "Record the finding", "adjusted to £31,500.00")
    expect(page.get_by_role("row", name="Net sum")).to_contain_text("£1,600.00£1,100.00−£500.00")

    follow(page, "Write the reasons")
    page.get_by_label("Reasons for the determination").fill("The rest is borne out.")
    page.get_by_label("Settlement Run").select_option("SF")
    submit(page, "Save the reasons", "saved")
    assert_accessible(page)
    draft = pdf_text(download(page, "Read the draft notice"))
    assert all(text in draft for text in ("nothing has been decided", "£1,100.00", "borne out"))
    assert not any(text in draft for text in ("follow the expert", "It is high", "17:05"))
    assert proposal_for(claim).obstacles == ()


def open_part(page, name):
    page.get_by_role("navigation", name="This claim").get_by_role("link", name=name).click()
