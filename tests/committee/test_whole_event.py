"""Sixty claims from lodged to paid, in a browser, counting every form that anyone sends."""

import csv
import io
from collections import Counter
from decimal import Decimal

import pytest

from claims.models import Claim
from committee.payments.models import Payment
from committee.payments.queries.amounts import reckon
from committee.sittings.models import Review
from p232site.core.london import london_date
from pricing.rules.reallocation import apportion
from tests.support import claims, committee, payments
from tests.support.browser import assert_accessible, download, follow, press
from tests.support.people import make_party

CONTESTED = 5


@pytest.mark.slow
def test_sixty_claims_are_paid_in_at_most_a_hundred_submissions(transactional_db, browse):
    event = claims.priced_shutdown()
    parties = [make_party(f"P{n:02}", f"Example {n:02} Ltd") for n in range(60)]
    lodged = [claims.make_lodged(event, p, fuel=str(1000 + n)) for n, p in enumerate(parties)]
    panel = committee.make_committee(members=5)
    chair, *others, conflicted = committee.members_of(panel)
    hidden = lodged[30]
    payments.load_rates()
    shares = payments.give_shares(event, P00=-7, P30=-11, OTHER=-13)
    sent = []

    def open_for(person):
        page = browse(person, javascript=person not in (*others[1:], conflicted))
        page.set_default_timeout(300_000)  # one step can be sixty claims' work, on a busy machine
        # Choosing claims in the queue is a form too, though it changes nothing.
        page.on("request", lambda r: is_submission(r) and sent.append(r.url))
        return page

    clerk, checker = open_for(payments.preparer()), open_for(payments.approver())
    members = [open_for(each) for each in (chair, *others, conflicted)]
    committee.recuse(conflicted, hidden.party)
    for page in members:
        page.goto("/console/declarations/")
        follow(page, "Declare no conflict")
        page.get_by_label("I have read the list").check()
        press(page, "Make the declaration")
        page.locator(".banner-success").wait_for()

    clerk.goto("/console/")
    follow(clerk, "Refer 60 claims")
    for_all(clerk, "Refer", "Refer the claims")
    for claim in lodged[:CONTESTED]:
        draft_a_finding(clerk, claim)
    clerk.goto("/console/")
    assert_accessible(clerk)
    follow(clerk, "Draft reasons for 55 claims")
    for_all(clerk, "Draft reasons", "Save the reasons", settlement_run=True)
    clerk.goto("/console/sessions/new/")
    press(clerk, "Arrange the session")
    clerk.get_by_text("The session is arranged").wait_for()
    session = clerk.url
    clerk.goto("/console/claims/")
    assert_accessible(clerk)
    for_all(clerk, "Put on an agenda", "Add to the agenda", choose=True)
    clerk.goto(session)
    follow(clerk, "Open the session")
    clerk.wait_for_load_state()
    for box in clerk.get_by_role("checkbox").all():
        box.check()
    press(clerk, "Open the session")

    follow(clerk, "Move claims as a block")
    press(clerk, "Draw the sample")
    clerk.get_by_text("The sample is drawn.").wait_for()
    assert_accessible(clerk)
    review_the_sample(members[:2], session)
    assert Review.objects.count() == 10 + 5
    members[1].goto(session)
    assert_accessible(members[1])
    clerk.reload()
    follow(clerk, "Move claims as a block")
    for claim in lodged[:CONTESTED]:
        clerk.get_by_label(f"Move {claim}").uncheck()
    assert_accessible(clerk)
    press(clerk, "Put the block")
    clerk.get_by_text("Claims put in the block: 55.").wait_for()
    # Nobody reloads: each page follows the session.
    members[1].get_by_role("link", name="Read it and vote").wait_for()
    assert_accessible(members[1])
    vote(members, clerk.url)
    assert hidden.party.name not in members[-1].content()
    members[-1].get_by_text("54 claims, with awards of").wait_for()
    clerk.locator("#live").get_by_text("Everyone present has voted.").wait_for()
    assert_accessible(members[0])
    for page in members:
        page.goto("about:blank")
    close_the_vote(clerk, "Carried: 55.")
    clerk.goto(session)
    for _ in range(CONTESTED):
        follow(clerk, "Next item")
        follow(clerk, "Move to determine")
        press(clerk, "Put the motion")
        clerk.get_by_text("The motion is put.").wait_for()
        vote(members, clerk.url, then="about:blank")
        close_the_vote(clerk, "Carried: 5 for")
    clerk.goto(f"{session}close/")
    press(clerk, "Close the session")
    clerk.get_by_text("The session is closed.").wait_for()
    members[0].goto(f"{session}minutes/")
    assert_accessible(members[0])
    press(members[0], "Approve the minutes")
    members[0].get_by_text("The minutes are approved").wait_for()

    entries = pay_in_a_run(clerk, checker)

    assert len(sent) <= 100, Counter(sent).most_common()
    assert set(Claim.objects.values_list("state", flat=True)) == {"determined"}
    paid = list(Payment.objects.filter(status="paid"))
    assert sum(each.principal for each in paid) == 5 * 600 + sum(
        4 * (1000 + n) - 2400 for n in range(CONTESTED, 60)
    )
    alone = Counter()
    for each in paid:
        alone.update(apportion(reckon(each).amount, shares.weights))
        alone[each.claim.party.code] -= reckon(each).amount
    assert {e["party"]: Decimal(e["to_pay"]) - Decimal(e["to_receive"]) for e in entries} == alone
    print(f"{len(sent)} submissions")  # noqa: T201


def is_submission(request):
    return request.is_navigation_request() and (request.method == "POST" or "all=on" in request.url)


def for_all(page, action, button, *, settlement_run=False, choose=False):
    page.get_by_label("Select all").check()
    page.get_by_role("button", name=action, exact=True).click()
    page.get_by_role("button", name=button).wait_for()
    if settlement_run:
        page.get_by_label("Settlement Run").select_option("SF")
    if choose:
        page.get_by_role("radio").check()
    assert_accessible(page)
    press(page, button)
    page.locator(".banner-success").wait_for()
    assert not page.locator(".banner-warning").count()


def draft_a_finding(page, claim):
    page.goto(f"/console/claims/{claim}/findings/new/")
    page.get_by_label("What is the finding about?").select_option("fuel")
    page.get_by_label("Adjust it to a new total").check()
    page.get_by_label("New total", exact=False).last.fill("3000")
    page.get_by_label("Reason").fill("Some fuel was not burned.")
    press(page, "Record the finding")
    follow(page, "Write the reasons")
    page.get_by_label("Reasons for the determination").fill("Allowed in part.")
    page.get_by_label("Settlement Run").select_option("SF")
    press(page, "Save the reasons")
    page.get_by_text("The reasons have been saved.").wait_for()


def review_the_sample(members, session):
    """The first member reviews one claim, and the second is led through the rest."""
    for page in members:
        page.goto(session)
        follow(page, "Review before a block")
        follow(page, "Review the next claim")
        assert_accessible(page)
        press(page, "Fit for a block")
    while "/sample/" not in page.url:
        press(page, "Fit for a block")
    page.get_by_text("Nothing is waiting for review.").wait_for()


def vote(members, address, then=None):
    for page in members:
        page.goto(address)
        press(page, "Vote for")
        page.get_by_text("Your vote is recorded.").wait_for()
        if then:
            page.goto(then)


def close_the_vote(page, result):
    page.goto(page.get_by_role("link", name="Close the vote").get_attribute("href"))
    press(page, "Close the vote and count it")
    page.get_by_text(result).wait_for()


def pay_in_a_run(clerk, checker):
    clerk.goto("/console/payments/runs/")
    assert_accessible(clerk)
    follow(clerk, "Prepare a run for")
    clerk.get_by_label("I have checked the estimates").check()
    assert_accessible(clerk)
    press(clerk, "Prepare the run")
    clerk.get_by_text("Awards in it: 60.").wait_for()
    checker.goto("/console/")
    follow(checker, "Approve payment run")
    follow(checker, "Approve the run")
    checker.get_by_role("button", name="Approve the run").wait_for()
    assert_accessible(checker)
    press(checker, "Approve the run")
    entries = download(checker, "Download the CSV").decode("utf-8-sig")
    assert_accessible(checker)
    follow(checker, "Record that it was sent")
    press(checker, "Record that the run was sent")
    follow(checker, "Record the payment")
    today = london_date(Payment.objects.first().prepared_at)
    checker.get_by_label("Date of payment").fill(f"{today:%d/%m/%Y}")
    press(checker, "Record that the run was paid")
    checker.get_by_text("is recorded as paid.").wait_for()
    return list(csv.DictReader(io.StringIO(entries)))
