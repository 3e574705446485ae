"""Shares corrected after payment are listed, and instructed if the Panel decides (MONEY-14)."""

import pytest
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone

from committee.payments.actions import resharing as actions
from committee.payments.models import Resharing
from committee.payments.queries.resharing import ShareLedger
from committee.payments.views.lists import tasks_for
from p232site.core.errors import Refused
from tests.support.casework import determine
from tests.support.claims import make_lodged
from tests.support.database import built_once
from tests.support.jobs import run_jobs
from tests.support.payments import (
    approve_resharing,
    approver,
    bounce,
    decide_resharing,
    give_shares,
    preparer,
    redetermine,
    reshare,
    settle,
)
from tests.support.pdf import pdf_text

DIFFERENCE = {"ALPHA": -1000, "BRAVO": -1000, "DELTA": 2000}


@pytest.fixture
@built_once
def claim(db):
    """£4,000 was paid by ALPHA and BRAVO. The corrected file adds DELTA, for half."""
    claim = make_lodged(fuel="1000", volume_mwh="0")
    determine(claim)
    give_shares(claim.event, ALPHA=-1, BRAVO=-1)
    settle(claim)
    give_shares(claim.event, ALPHA=-1, BRAVO=-1, DELTA=-2)
    return claim


def listed(claim):
    return {each.party: each.to_pay for each in ShareLedger(claim.event).differences}


def tasks(user=None):
    return [task.text for task in tasks_for(user or preparer())]


def acting(resharing, by):
    return {"resharing_id": resharing.pk, "by": by, "now": timezone.now()}


def reverse_it(resharing, **report):
    actions.ask_to_reverse_resharing(reason="Seen.", **report, **acting(resharing, preparer()))
    with pytest.raises(Refused, match="a colleague must confirm"):
        actions.settle_resharing_reversal(confirmed=True, **acting(resharing, preparer()))
    actions.settle_resharing_reversal(confirmed=True, **acting(resharing, approver()))


def test_an_added_payer_is_listed_on_the_console_and_by_recompute(claim, client_for):
    assert listed(claim) == DIFFERENCE
    [task] = tasks_for(preparer())
    clerk = client_for(preparer())
    assert task.url in clerk.get(reverse("console:settlement_data", args=[claim.event_id])).text
    page = clerk.get(task.url)
    assert "DELTA" in page.text
    assert page.context["total"][2:] == (4000, 4000)
    verdict, _, line = call_command("recompute").splitlines()
    assert verdict.startswith("No differences")
    assert line.endswith("BRAVO would receive £1,000.00; DELTA would pay £2,000.00.")


def test_two_people_instruct_it_on_the_panels_minute(claim, client_for):
    clerk, today = client_for(preparer()), timezone.localdate()
    address = reverse("console:share_differences", args=[claim.event_id])
    typed = {"decision": "instruct", "told_on": today, "decided_on": today, "fingerprint": "old"}
    assert "minute_reference" in clerk.post(address, typed).context["form"].errors
    typed["minute_reference"] = "360/02"
    assert "changed while you were reading" in clerk.post(address, typed).text
    page = clerk.post(address, typed | {"fingerprint": ShareLedger(claim.event).fingerprint}).url
    resharing = Resharing.objects.get()
    assert clerk.get(f"{page}file.csv").status_code == 404
    assert "a colleague must approve" in clerk.post(f"{page}approve/").text
    with pytest.raises(Refused, match="is still open"):
        decide_resharing(claim.event)
    assert tasks(approver()) == ["Approve SHARES-1"]

    client_for(approver()).post(f"{page}approve/")
    run_jobs()
    rows = clerk.get(f"{page}file.csv").text.splitlines()[1:]
    assert [row.split(",", 2)[2] for row in rows] == [
        *("ALPHA,,0.00,1000.00", "BRAVO,,0.00,1000.00", "DELTA,,2000.00,0.00")
    ]
    assert "360/02" in pdf_text(clerk.get(f"{page}file.pdf").getvalue())
    clerk.post(f"{page}paid/", {"paid_on": today})
    assert (listed(claim), tasks()) == ({}, [])
    assert clerk.get(f"{page}file.csv").status_code == 404
    assert len(call_command("recompute").splitlines()) == 1
    Resharing.objects.update(differences=resharing.differences | {"DELTA": "1.00"})
    with pytest.raises(Exception, match="DELTA's difference is recorded as 1"):
        call_command("recompute")


def test_the_panel_may_leave_it_until_the_shares_change_again(claim):
    decide_resharing(claim.event, instruct=False)
    assert (listed(claim), tasks()) == ({}, [])
    give_shares(claim.event, ALPHA=-1)
    assert listed(claim) == {"ALPHA": 2000, "BRAVO": -2000}


def test_the_same_proportions_again_are_no_difference(claim):
    give_shares(claim.event, ALPHA=-7, BRAVO=-7)
    assert (listed(claim), tasks()) == ({}, [])
    with pytest.raises(Refused, match="No payer has borne"):
        decide_resharing(claim.event)


@pytest.mark.parametrize(("fuel", "sign"), [("3600", "-"), ("4400", "")])
def test_later_sums_follow_the_shares_on_which_the_award_is_borne(claim, fuel, sign):
    reshare(claim.event)
    redetermine(claim, fuel=fuel, above_claim="An invoice came late.")
    shares = {"ALPHA": "100.00", "BRAVO": "100.00", "DELTA": "200.00"}
    assert settle(claim).charges == {party: sign + share for party, share in shares.items()}
    assert listed(claim) == {}


def test_the_decision_can_be_for_the_payments_on_one_set_of_shares(claim):
    other = make_lodged(claim.event, fuel="100", volume_mwh="0")
    determine(other)
    second = settle(other)
    give_shares(claim.event, ALPHA=-1)
    paid = reshare(claim.event, charged_on=[second.shares])
    assert paid.differences == {"ALPHA": "300.00", "BRAVO": "-100.00", "DELTA": "-200.00"}
    assert listed(claim) == {"ALPHA": 2000, "BRAVO": -2000}


def test_it_is_held_if_the_shares_change_again(claim):
    prepared = decide_resharing(claim.event)
    give_shares(claim.event, ALPHA=-1)
    with pytest.raises(Refused, match="changed again"):
        approve_resharing(prepared)


def test_it_is_undone_if_the_payment_that_it_shared_bounces(claim):
    reshare(claim.event)
    bounce(claim.payments.get())
    assert listed(claim) == {party: -sum_ for party, sum_ in DIFFERENCE.items()}


def test_two_people_record_that_it_bounced_or_was_paid_twice(claim):
    first = reshare(claim.event)
    reverse_it(first)
    assert listed(claim) == DIFFERENCE
    reshare(claim.event)
    reverse_it(first, paid_on=timezone.localdate())
    assert listed(claim) == {party: -sum_ for party, sum_ in DIFFERENCE.items()}
    reshare(claim.event)
    assert listed(claim) == {}
