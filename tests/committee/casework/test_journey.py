from playwright.sync_api import expect

from committee.decisions.proposals import proposal_for
from tests.support.browser import assert_accessible
from tests.support.claims import make_lodged
from tests.support.committee import a_secretary, clear_members, make_committee, members_of


def test_a_claim_goes_from_the_queue_to_an_assessment_ready_for_a_motion(browse):
    claim, committee = make_lodged(), make_committee()
    clear_members(committee, claim.party)

    page = browse(a_secretary())
    page.goto("/console/claims/")
    assert_accessible(page)
    page.get_by_role("link", name=claim.reference).click()
    page.get_by_role("link", name="Refer to a committee").click()
    assert_accessible(page)
    page.get_by_role("button", name="Refer the claim").click()
    expect(page.get_by_role("status")).to_contain_text(committee.name)

    page = browse(members_of(committee)[0])
    page.goto(f"/console/claims/{claim}/")
    with page.expect_download() as download:
        page.get_by_role("link", name="invoice.txt").first.click()
    assert download.value.path().read_bytes() == b"Fuel invoice"
    page.get_by_role("link", name="Allow, adjust or refuse").click()
    page.get_by_label("What is the finding about?").select_option("fuel")
    page.get_by_label("Up to and including").select_option(index=2)
    page.get_by_label("Adjust it to a new total").check()
    page.get_by_label("Reason").fill("The invoices show a lower price for the first hour.")
    page.get_by_role("button", name="Record the finding").click()
    expect(page.get_by_text("Enter the total that the committee allows.")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("textbox", name="New total").fill("£1,500")
    page.get_by_role("button", name="Record the finding").click()
    expect(page.get_by_role("row", name="Net sum")).to_contain_text("£1,600.00£1,100.00−£500.00")

    page.get_by_role("link", name="Write the reasons").click()
    page.get_by_label("Reasons for the determination").fill("The rest is borne out.")
    page.get_by_label("Settlement Run").select_option("SF")
    assert_accessible(page)
    page.get_by_role("button", name="Save the reasons").click()
    expect(page.get_by_role("status")).to_contain_text("saved")
    assert_accessible(page)
    proposal = proposal_for(claim)
    assert (proposal.award, proposal.obstacles) == (1100, ())
