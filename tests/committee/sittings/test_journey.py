from datetime import timedelta
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from claims.queries.deadlines import claim_deadline
from committee.members.models import Capacity
from p232site.accounts.models import Role
from tests.support.browser import assert_accessible, download, follow, press
from tests.support.casework import assess, refer
from tests.support.claims import ask_for_time, make_draft, make_fuel_claim, make_lodged
from tests.support.committee import clear_members, make_committee, make_member, recuse
from tests.support.events import make_approved_price, make_fuel_security, make_shutdown
from tests.support.jobs import run_jobs
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_unit, make_user
from tests.support.sittings import release

NAMES = ["Ada Example", "Ben Example", "Cleo Example", "Dev Example", "Eve Example"]


@pytest.fixture
def business(transactional_db):
    """Alpha's Black Start claim, Bravo's Fuel Security claim, and Carol's request for time."""
    secretary = make_user(Role.SECRETARIAT, name="Sam Example")
    committee = make_committee(members=0, name="Example Claims Committee")
    members = [
        make_member(committee, name=name, capacity=Capacity.MEMBER if seat else Capacity.CHAIR)
        for seat, name in enumerate(NAMES)
    ]
    make_approved_price(shutdown := make_shutdown(name="Example Total Shutdown"), "60")
    black_start = make_lodged(shutdown, make_party("ALPHA"), fuel="250000", volume_mwh="100")
    direction = make_fuel_security(make_unit(make_party("BRAVO")), name="Example Fuel Shortage")
    fuel_security = make_fuel_claim(direction, fuel="500000", emissions="20000")
    ask_for_time(draft := make_draft(shutdown, make_party("CAROL")), days=14)
    recuse(members[-1], black_start.party)
    clear_members(committee, draft.party)
    for claim, fuel in (black_start, "900000"), (fuel_security, "450000"):
        refer(claim, committee)
        assess(claim, fuel=fuel)
    release(shutdown)
    return SimpleNamespace(
        secretary=secretary, members=members, claims=[black_start, fuel_security], draft=draft
    )


def open_a_session(office):
    office.goto("/console/")
    follow(office, "Put 1 request for more time on an agenda")
    follow(office, "Arrange a session")
    office.get_by_label("Where").fill("Room 4")
    press(office, "Arrange the session")
    follow(office, "Add to the agenda")
    for party in "Alpha", "Bravo", "Carol":
        office.get_by_label(party).check()
    assert_accessible(office)
    press(office, "Add to the agenda")
    follow(office, "Send the agenda")
    press(office, "Send the agenda")
    follow(office, "Open the session")
    for name in NAMES:
        office.get_by_label(name).check()
    press(office, "Open the session")
    expect(office.get_by_role("row", name="Alpha")).to_contain_text("4 present, 3 needed")
    expect(office.get_by_role("row", name="Bravo")).to_contain_text("5 present, 3 needed")


def vote_and_close(closer, voters, *buttons):
    item_url = closer.url
    for page, button in zip(voters, buttons, strict=True):
        page.goto(item_url)
        press(page, button)
        expect(page.locator("main").get_by_role("status")).to_have_text("Your vote is recorded.")
    follow(closer, "Close the vote")
    press(closer, "Close the vote")
    return closer.locator("main").get_by_role("status")


def test_five_members_one_conflicted_sit_decide_and_the_totals_go_out(browse, business):
    office = browse(business.secretary)
    pages = [
        browse(each, width=375 if each.name == NAMES[1] else 1280) for each in business.members
    ]
    chair, on_a_phone, *_, conflicted = pages
    open_a_session(office)
    agenda = office.url

    conflicted.goto(agenda)
    expect(conflicted.locator("tbody th a")).to_have_text(
        ["Bravo Example Power", "Carol Example Power"]
    )
    pack = pdf_text(download(conflicted, "Download your pack"))
    assert "£470,000.00" in pack
    assert "Our records were lost" in pack
    assert "Alpha" not in pack

    follow(office, "Alpha")
    follow(office, "Move to determine")
    assert_accessible(office)
    press(office, "Put the motion")
    assert conflicted.goto(office.url).status == 404
    result = vote_and_close(office, pages[:4], "Vote for", "Vote for", "Vote against", "Abstain")
    expect(result).to_have_text("Carried: 2 for, 1 against.")

    chair.goto(agenda)
    follow(chair, "Bravo")
    follow(chair, "Move to determine")
    press(chair, "Put the motion")
    assert_accessible(chair)
    expect(vote_and_close(chair, pages, *["Vote for"] * 5)).to_have_text(
        "Carried: 5 for, 0 against."
    )

    granted = claim_deadline(business.draft) + timedelta(days=7)
    on_a_phone.goto(agenda)
    follow(on_a_phone, "Carol")
    assert_accessible(on_a_phone)
    follow(on_a_phone, "Move to allow more time")
    on_a_phone.get_by_label("Last day").fill(f"{granted:%d/%m/%Y}")
    on_a_phone.get_by_label("Reasons for the Lead Party").fill("A week is enough to rebuild them.")
    assert_accessible(on_a_phone)
    press(on_a_phone, "Put the motion")
    office.goto(on_a_phone.url)
    result = vote_and_close(office, pages, *["Vote for"] * 3, *["Vote against"] * 2)
    expect(result).to_have_text("Carried: 3 for, 2 against.")
    assert claim_deadline(business.draft) == granted

    follow(office, "Write the minute")
    office.get_by_label("Note of the discussion").fill("Two members would have refused.")
    press(office, "Save")
    office.goto(agenda)
    assert_accessible(office)
    follow(office, "Close the session")
    press(office, "Close the session")
    follow(office, "Sessions")
    assert_accessible(office)
    chair.goto("/console/")
    follow(chair, "Approve the minutes")
    assert_accessible(chair)
    press(chair, "Approve the minutes")
    assert pdf_text(download(chair, "Download the minutes")).count("approved by Ada Example") == 3

    run_jobs()
    for claim, award in zip(business.claims, ["£876,000.00", "£470,000.00"], strict=True):
        with claim.outcomes.get().notice.open() as notice:
            assert award in pdf_text(notice.read())

    office.goto("/console/totals/")
    follow(office, "Preview a release for Example Total Shutdown")
    press(office, "Release these totals")
    assert_accessible(office)
    office.get_by_label("Reason for releasing").fill("The Panel asked for it.")
    press(office, "Release these totals")
    visitor = browse()
    visitor.goto("/totals/")
    expect(visitor.locator(".figures dd")).to_have_text(["£976,000.00", "£876,000.00"])
    assert_accessible(visitor)
    follow(visitor, "History and downloads")
    expect(visitor.get_by_role("img", name="The two totals")).to_be_visible()
    assert_accessible(visitor)
