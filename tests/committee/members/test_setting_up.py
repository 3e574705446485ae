from playwright.sync_api import expect

from committee.members.models import Committee
from committee.members.referrals import put_before_committee
from p232site.accounts.models import Role
from tests.support.browser import assert_accessible
from tests.support.claims import ensure_instructed, make_lodged
from tests.support.people import make_party, make_user
from tests.support.sittings import as_secretary


def test_a_committee_is_set_up_and_its_chair_declares_their_way_to_a_claim(browse):
    claim = make_lodged(party=make_party("ALPHA"))
    ensure_instructed(claim.event, make_party("BRAVO"))
    chair = make_user(name="Chris Example", email="chris@example.org")

    office = browse(make_user(Role.SECRETARIAT))
    office.goto("/console/committees/")
    office.get_by_role("link", name="Set up a committee").click()
    office.get_by_label("Name").fill("Example Claims Committee")
    office.get_by_label("Terms of reference").fill("To determine claims under Section G.")
    office.get_by_label("Date of the Panel's decision").fill("3/4/2024")
    office.get_by_role("button", name="Set up the committee").click()
    assert_accessible(office)
    office.get_by_label("Panel minute reference").fill("Panel 349/02")
    office.get_by_role("button", name="Set up the committee").click()
    office.get_by_role("link", name="Record an appointment").click()
    office.get_by_label("Person").select_option(label="Chris Example (chris@example.org)")
    office.get_by_label("Chair").check()
    assert_accessible(office)
    office.get_by_role("button", name="Record the appointment").click()
    expect(office.locator("tbody")).to_contain_text("Not yet given")
    put_before_committee(claim=claim, committee=Committee.objects.get(), **as_secretary())

    page, review = browse(chair, width=375), f"/console/claims/{claim.reference}/"
    assert page.goto(review).status == 404
    page.goto("/console/")
    page.get_by_role("link", name="Give your confidentiality undertaking").click()
    page.get_by_label("I give this undertaking").check()
    page.get_by_role("button", name="Give the undertaking").click()
    page.get_by_role("link", name="Declare no conflict").click()
    page.get_by_label("Bravo Example Power").uncheck()
    page.get_by_label("this declaration is true").check()
    assert_accessible(page)
    page.get_by_role("button", name="Make the declaration").click()
    page.get_by_role("link", name="Declare a conflict").click()
    page.get_by_label("Party").select_option(label="Bravo Example Power (BRAVO)")
    page.get_by_label("What is the interest?").fill("My sister is a director.")
    page.get_by_role("button", name="Declare the conflict").click()
    assert_accessible(page)
    assert page.goto(review).status == 200

    office.reload()
    assert_accessible(office)
    office.get_by_role("link", name="Lift").click()
    office.get_by_label("Why is it no longer a conflict?").fill("She has resigned.")
    office.get_by_role("button", name="Lift the conflict").click()
    assert_accessible(office)
    office.get_by_role("link", name="Example Claims Committee").click()
    office.get_by_role("link", name="End the appointment").click()
    office.get_by_label("Reason").fill("Resigned.")
    office.get_by_role("button", name="End the appointment").click()
    assert page.goto(review).status == 403
