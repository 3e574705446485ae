from playwright.sync_api import expect

from committee.members.models import Capacity
from committee.sittings.models import Sitting
from p232site.accounts.models import Role
from tests.support.browser import assert_accessible
from tests.support.casework import assess, refer
from tests.support.claims import make_lodged
from tests.support.committee import make_committee, make_member, recuse
from tests.support.events import make_approved_price, make_shutdown
from tests.support.jobs import run_jobs
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_user

NAMES = ["Ada Example", "Ben Example", "Cleo Example", "Dev Example", "Eve Example"]


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def vote_and_close(office, voters, *buttons):
    for page, button in zip(voters, buttons, strict=True):
        page.goto(office.url)
        press(page, button)
        expect(page.get_by_role("status")).to_have_text("Your vote is recorded.")
    follow(office, "Close the vote")
    press(office, "Close the vote")


def test_five_members_sit_decide_and_the_totals_are_released(browse):
    secretary = make_user(Role.SECRETARIAT, name="Sam Example")
    committee = make_committee(members=0, name="Example Claims Committee")
    capacities = [Capacity.CHAIR, *[Capacity.MEMBER] * 4]
    members = [
        make_member(committee, capacity=capacity, name=name)
        for name, capacity in zip(NAMES, capacities, strict=True)
    ]
    make_approved_price(shutdown := make_shutdown(name="Example Total Shutdown"), "60")
    black_start = make_lodged(shutdown, make_party("ALPHA"), fuel="250000", volume_mwh="100")
    recuse(members[4], black_start.party)
    refer(black_start, committee)
    assess(black_start, fuel="900000")

    office = browse(secretary)
    office.goto("/console/sessions/")
    follow(office, "Arrange a session")
    office.get_by_label("Where").fill("Room 4")
    press(office, "Arrange the session")
    follow(office, "Add to the agenda")
    office.get_by_label(black_start.reference).check()
    assert_accessible(office)
    press(office, "Add to the agenda")
    follow(office, "Send the agenda")
    press(office, "Send the agenda")
    follow(office, "Open the session")
    for name in NAMES:
        office.get_by_label(name).check()
    assert_accessible(office)
    press(office, "Open the session")
    expect(office.get_by_role("row", name="Alpha")).to_contain_text("4 present, 3 needed")

    pages = [browse(member, width=375 if member.name == NAMES[1] else 1280) for member in members]
    chair, on_a_phone, *_, conflicted = pages
    follow(office, "Alpha Example Power")
    follow(office, "Move to determine")
    assert_accessible(office)
    press(office, "Put the motion")
    assert conflicted.goto(office.url).status == 404
    on_a_phone.goto(office.url)
    assert_accessible(on_a_phone)
    vote_and_close(office, pages[:4], "Vote for", "Vote for", "Vote against", "Abstain")
    expect(office.get_by_role("status")).to_have_text("Carried: 2 for, 1 against.")

    follow(office, "Write the minute")
    office.get_by_label("Note of the discussion").fill("The fuel invoices were examined.")
    press(office, "Save")
    follow(office, "Session of")
    assert_accessible(office)
    follow(office, "Close the session")
    press(office, "Close the session")
    assert Sitting.objects.get().was_held
    chair.goto("/console/")
    follow(chair, "Approve the minutes")
    assert_accessible(chair)
    press(chair, "Approve the minutes")
    expect(chair.locator("main")).to_contain_text("Minute approved by Ada Example")

    run_jobs()
    with black_start.outcomes.get().notice.open() as notice:
        assert "£876,000.00" in pdf_text(notice.read())

    office.goto("/console/totals/")
    follow(office, "Preview a release for Example Total Shutdown")
    press(office, "Release these totals")
    assert_accessible(office)
    office.get_by_label("Reason for releasing").fill("The Panel asked for it.")
    press(office, "Release these totals")
    assert_accessible(office)
    visitor = browse()
    visitor.goto("/totals/")
    expect(visitor.locator(".figures dd")).to_have_text(["£976,000.00", "£876,000.00"])
    assert_accessible(visitor)
