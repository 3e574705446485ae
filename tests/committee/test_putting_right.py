"""The pages on which slips are caught and put right, in a browser."""

from datetime import timedelta

from playwright.sync_api import expect

from tests.support import payments, sittings
from tests.support.browser import assert_accessible, follow, press
from tests.support.casework import a_member, adjust, assess, determine, refer
from tests.support.claims import make_fuel_claim, make_fuel_draft, make_lodged, reopen
from tests.support.committee import a_secretary, make_committee, members_of, recuse
from tests.support.event_steps import submit
from tests.support.events import instruct, make_fuel_security
from tests.support.jobs import run_jobs
from tests.support.people import make_party, make_unit
from tests.support.reference import register


def test_a_correction_is_signed_and_a_carried_finding_lifted(browse):
    direction = make_fuel_security(make_unit(make_party()))
    during = direction.event.starts_at + timedelta(days=2)
    interim = make_fuel_claim(
        direction, stage="interim", fuel="600000", damages="400000", now=during
    )
    adjust(interim, "damages", reason="They were not caused by the direction.")
    determine(interim)
    draft = make_fuel_draft(direction, fuel="550000", damages="400000")

    own = browse(interim.signed_by, width=375)
    own.goto(f"/claims/{draft}/check/")
    expect(own.get_by_text("A lower figure is a correction")).to_be_visible()
    follow(own, "Change the costs")
    assert_accessible(own)
    own.get_by_label("If a figure is lower").fill("A credit note came from the supplier.")
    press(own, "Save and continue")
    own.goto(f"/claims/{draft}/check/")
    expect(own.get_by_role("button", name="Sign and lodge")).to_be_visible()
    assert_accessible(own)

    final = make_fuel_claim(
        direction, fuel="550000", damages="400000", correction_reason="A credit."
    )
    member = browse(a_member(final))
    member.goto(f"/console/claims/{final}/")
    assert_accessible(member)
    follow(member, "Lift finding 1")
    assert_accessible(member)
    submit(member, "Lift the finding", {"Reason": "The contract has now been produced."})
    expect(member.get_by_role("status").first).to_contain_text("was £0.00, and is now £350,000.00")


def test_a_late_instruction_a_spoken_vote_and_a_slip_in_the_notice(browse):
    claim = make_lodged()
    committee = make_committee(members=5)
    chair, speaker, _, leaver, conflicted = members_of(committee)
    recuse(conflicted, claim.party)
    refer(claim, committee)
    late = make_unit(claim.party)
    instruct(claim.event, late)
    register(late, make_party(), effective_from=claim.event.first_day)
    office, member = browse(a_secretary()), browse(chair)

    office.goto(f"/console/events/{claim.event_id}/instructions/")
    assert_accessible(office)
    follow(office, f"Name the Party that led {late}")
    assert_accessible(office)
    submit(
        office,
        "Name this Party",
        {"Party ID of the Lead Party at the time": claim.party.code, "Reason": "Sold a day later."},
    )
    expect(office.get_by_text("The register now gives another")).to_have_count(0)

    assess(claim, fuel="4100", above_claim="An invoice came late.")
    member.goto(f"/console/claims/{claim}/")
    follow(member, "Make a finding on the periods that it lacks")
    assert_accessible(member)
    submit(member, "Find no cost and no volume", {"Reason": "The unit never started."})
    follow(member, "Change the reasons")
    assert_accessible(member)

    item = sittings.hear(claim)
    sittings.attend(item.sitting, [m for m in members_of(committee) if m != leaver])
    motion = sittings.move(item, claim=claim)
    office.goto(item.get_absolute_url())
    assert_accessible(office)
    follow(office, "Record a spoken vote")
    office.get_by_label(speaker.name).check()
    office.get_by_label("For", exact=True).check()
    assert_accessible(office)
    press(office, "Record the vote")
    for voter in set(members_of(committee)) - {speaker, leaver, conflicted}:
        page = browse(voter)
        page.goto(item.get_absolute_url())
        press(page, "Vote for")
        expect(page.get_by_role("status").first).to_contain_text("Your vote is recorded")
    sittings.close(motion)
    sittings.adjourn(item.sitting)
    office.goto(f"/console/sessions/{item.sitting_id}/minutes/")
    expect(office.get_by_text(f"Took no part in this item: {conflicted}")).to_be_visible()
    assert_accessible(office)

    run_jobs()
    office.goto(f"/console/claims/{claim}/")
    follow(office, "Correct a slip in its words")
    assert_accessible(office)
    typed = {
        "Reason for finding 2": "The unit was never synchronised.",
        "What was wrong?": "A word.",
    }
    submit(office, "Propose these words", typed)
    member.goto("/console/")
    follow(member, "Agree a correction")
    assert_accessible(member)
    press(member, "Agree, and issue the notice")
    expect(member.get_by_role("status").first).to_contain_text("corrected notice is being made")


def test_a_held_instruction_and_a_payment_recorded_in_error(browse):
    claim = make_lodged()
    determine(claim, fuel="4100", above_claim="An invoice came late.")
    payments.give_shares(claim.event)
    payment = payments.prepare(claim)
    office, colleague = browse(payments.preparer()), browse(payments.approver())
    colleague.goto(f"{payment.get_absolute_url()}approve/")
    assert_accessible(colleague)
    colleague.get_by_label("Reason for sending it anyway").fill("It is the only award.")
    press(colleague, "Approve")
    follow(colleague, "Record that it was sent")
    press(colleague, "Record that it was sent")
    follow(colleague, "Record the payment")
    submit(colleague, "Record the payment", {"Date of payment": f"{payment.told_on:%d/%m/%Y}"})

    follow(colleague, "It has not been paid")
    submit(
        colleague,
        "Ask a colleague to confirm",
        {"How do you know that it has not been paid?": "It was another claim."},
    )
    office.goto("/console/")
    follow(office, "was recorded as paid in error")
    follow(office, "Confirm the reversal")
    press(office, "Confirm the reversal")
    expect(office.get_by_role("status").first).to_contain_text("no longer recorded as paid")

    reopen(claim)
    office.goto("/console/")
    follow(office, f"Recall {payment}")
    assert_accessible(office)
    follow(office, "This account’s payments")
    assert_accessible(office)
    determine(claim, fuel="3000")
    instruct(claim.event, make_unit(claim.party))
    office.goto(f"/console/events/{claim.event_id}/")
    follow(office, "Awards in question")
    expect(office.get_by_text("The award leaves out 4 instructed periods")).to_be_visible()
    assert_accessible(office)
