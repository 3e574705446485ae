"""An inflated fuel rate is found, read against its invoice, cut, and carried with the rest."""

from decimal import Decimal

import pytest
from playwright.sync_api import expect

from committee.casework.models import Adjustment
from committee.sittings.models import Review
from tests.committee.test_whole_event import close_the_vote, for_all, is_submission, vote
from tests.support import casework, claims, committee, sittings
from tests.support.browser import assert_accessible, follow, press
from tests.support.events import instruct
from tests.support.people import make_party, make_unit
from tests.support.previews import pdf, preview

INVOICE = pdf("Example Gas Ltd\nInvoice 1041", "Gas for 40 MWh at £100.00\nTotal due £4,000.00")
REASON = "The invoice shows £100 a MWh."


def lodge_gas_claim(event, number, fuel):
    """Four periods of 10 MWh, each with this cost of fuel, and an invoice for £4,000."""
    party = make_party(f"P{number:02}", f"Example {number:02} Ltd")
    instruct(event, make_unit(party, f"T_GAS-{number}", fuel_type="CCGT"))
    draft = claims.make_draft(event, party, fuel=str(fuel))
    claims.attach(draft, "gas.pdf", INVOICE, supports={"fuel": Decimal(4 * fuel)})
    return claims.lodge(draft)


@pytest.mark.slow
def test_an_inflated_fuel_rate_is_cut_and_the_rest_carried_in_a_block(transactional_db, browse):
    event, panel = claims.priced_shutdown(), committee.make_committee(members=5)
    honest = [lodge_gas_claim(event, number, 990 + number) for number in range(11)]
    inflated = lodge_gas_claim(event, 11, 3000)
    preview(*(each.file for each in inflated.evidence.all()))
    for claim in (*honest, inflated):
        casework.refer(claim, panel)
    sent = []

    def open_for(person, **options):
        page = browse(person, **options)
        page.set_viewport_size({"width": 1366, "height": 768})
        page.on("request", lambda r: is_submission(r) and sent.append(r.url))
        return page

    first, *others = committee.members_of(panel)
    member, clerk = open_for(first), open_for(committee.a_secretary())
    find_the_outlier(member, event, inflated)
    cut_it_beside_its_invoice(member)
    assert len(sent) == 2
    use_the_keys(member, honest[-1], inflated)

    clerk.goto("/console/")
    follow(clerk, "Draft reasons for 11 claims")
    for_all(clerk, "Draft reasons", "Save the reasons", settlement_run=True)
    session = sittings.attend(sittings.make_sitting(panel, *honest, inflated)).get_absolute_url()
    clerk.goto(session)
    follow(clerk, "Move claims as a block")
    press(clerk, "Draw the sample")
    clerk.get_by_text("The sample is drawn.").wait_for()
    assert_accessible(clerk)
    member.goto(session)
    follow(member, "Review before a block")
    follow(member, "Review the next claim")
    expect(member.get_by_role("row", name="Net sum")).to_be_in_viewport(ratio=1)
    assert_accessible(member)
    while "/sample/" not in member.url:
        press(member, "Fit for a block")
    assert Review.objects.count() == 10 + 1
    clerk.goto(f"{session}block/")
    assert_accessible(clerk)
    press(clerk, "Put the block")
    clerk.get_by_text("Claims put in the block: 12.").wait_for()
    assert_accessible(clerk)
    vote([member, *(open_for(each, javascript=False) for each in others)], clerk.url)
    close_the_vote(clerk, "Carried: 12.")
    assert_accessible(clerk)

    awards = [claim.outcomes.get().award for claim in (*honest, inflated)]
    assert awards == [4 * fuel - 2400 for fuel in range(990, 1001)] + [4000 - 2400]
    # The steps that docs/performance.md counts: the contested claim, standard reasons, the draw,
    # the reviews, and putting, voting on and closing the block.
    assert len(sent) == 2 + 2 + 1 + 11 + (1 + 5 + 1)


def find_the_outlier(page, event, claim):
    page.goto(f"/console/events/{event.pk}/compare/")
    assert_accessible(page)
    follow(page, "1 outlier")
    expect(page.get_by_role("row", name="Outlier")).to_contain_text("£300.00")
    follow(page, claim.reference)
    expect(page.get_by_role("row", name="Net sum")).to_be_in_viewport(ratio=1)
    assert_accessible(page)


def cut_it_beside_its_invoice(page):
    follow(page, "Allow, adjust or refuse")
    reason = page.get_by_label("Reason")
    reason.press_sequentially("Not a key: jnp.")
    page.get_by_role("heading", level=1).click()
    page.keyboard.press("j")
    page.get_by_alt_text("Page 1 of gas.pdf").wait_for()
    page.get_by_label("Find words or an amount").fill("total due")
    page.keyboard.press("Enter")
    expect(page.get_by_text("On this page:")).to_contain_text("Total due £4,000.00")
    expect(page.get_by_alt_text("Page 2 of gas.pdf")).to_be_in_viewport()
    expect(reason).to_have_value("Not a key: jnp.")

    reason.fill(REASON)
    page.get_by_label("What is the finding about?").select_option("fuel")
    page.get_by_label("Adjust it to a new total").check()
    page.get_by_role("textbox", name="New total").fill("4,000")
    expect(page.get_by_text("stands at £9,600.00. It would be £1,600.00.")).to_be_in_viewport()
    assert not Adjustment.objects.exists()
    assert_accessible(page)
    press(page, "Record the finding")
    expect(page.get_by_role("status")).to_contain_text("was £9,600.00, and is now £1,600.00")
    follow(page, "Write the reasons")
    page.get_by_label("Reasons for the determination").fill("Fuel is allowed as invoiced.")
    page.get_by_label("Settlement Run").select_option("SF")
    expect(page.get_by_alt_text("Page 2 of gas.pdf")).to_be_in_viewport()
    assert_accessible(page)
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert_accessible(page)
    page.set_viewport_size({"width": 1366, "height": 768})
    press(page, "Save the reasons")
    page.get_by_text("The reasons have been saved.").wait_for()


def use_the_keys(page, previous, claim):
    with page.expect_navigation():
        page.keyboard.press("p")
    page.get_by_label("Use keys").uncheck()
    page.keyboard.press("n")
    page.reload()
    expect(page.get_by_role("heading", level=1)).to_contain_text(previous.reference)
    expect(page.get_by_label("Use keys")).not_to_be_checked()
    page.get_by_label("Use keys").check()
    page.keyboard.press("n")
    expect(page.get_by_role("heading", level=1)).to_contain_text(claim.reference)
