from playwright.sync_api import expect

from committee.members.actions.referrals import put_before_committee
from committee.members.models import Committee
from p232site.accounts.models import Role
from tests.support.browser import assert_accessible, follow, press
from tests.support.claims import ensure_instructed, make_lodged
from tests.support.people import make_party, make_user
from tests.support.sittings import as_secretary


def test_a_committee_is_set_up_and_its_chair_declares_their_way_to_a_claim(browse):
    claim = make_lodged(party=make_party("ALPHA"))
    ensure_instructed(claim.event, make_party("BRAVO"))
    chair = make_user(name="Chris Example", email="chris@example.org")

    office = browse(make_user(Role.SECRETARIAT))
    office.goto("/console/committees/")
    follow(office, "Set up a committee")
    office.get_by_label("Name").fill("Example Claims Committee")
    office.get_by_label("Terms of reference").fill("To determine claims under Section G.")
    office.get_by_label("Date of the Panel's decision").fill("3/4/2024")
    press(office, "Set up the committee")
    assert_accessible(office)
    office.get_by_label("Minute reference").fill("Panel 349/02")
    press(office, "Set up the committee")
    follow(office, "Record an appointment")
    office.get_by_label("Person").select_option(label="Chris Example (chris@example.org)")
    office.get_by_label("Chair").check()
    assert_accessible(office)
    press(office, "Record the appointment")
    expect(office.locator("tbody")).to_contain_text("Not yet given")
    put_before_committee(
        claim_id=claim.pk, committee_id=Committee.objects.get().pk, **as_secretary()
    )

    page, review = browse(chair, width=375), f"/console/claims/{claim.reference}/"
    assert page.goto(review).status == 404
    page.goto("/console/")
    follow(page, "Give your confidentiality undertaking")
    page.get_by_label("I give this undertaking").check()
    press(page, "Give the undertaking")
    follow(page, "Declare no conflict")
    page.get_by_label("Bravo Example Power").uncheck()
    page.get_by_label("this declaration is true").check()
    assert_accessible(page)
    press(page, "Make the declaration")
    follow(page, "Declare a conflict")
    page.get_by_label("Party").select_option(label="Bravo Example Power (BRAVO)")
    page.get_by_label("What is the interest?").fill("My sister is a director.")
    press(page, "Declare the conflict")
    assert_accessible(page)
    assert page.goto(review).status == 200

    office.reload()
    assert_accessible(office)
    follow(office, "Lift")
    office.get_by_label("Why is it no longer a conflict?").fill("She has resigned.")
    press(office, "Lift the conflict")
    assert_accessible(office)
    follow(office, "Example Claims Committee")
    follow(office, "End the appointment")
    office.get_by_label("Reason").fill("Resigned.")
    press(office, "End the appointment")
    assert page.goto(review).status == 403
