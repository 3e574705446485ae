"""One running account for each Party and event, and no payment outlives its grounds (MONEY-11)."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.utils import timezone

from committee.payments.actions.reversing import ask_to_reverse, confirm_reversal, drop_reversal
from committee.payments.queries.accounts import Account, decisions_to_instruct
from committee.payments.views.lists import tasks_for
from p232site.audit.queries import entries_about
from p232site.core.errors import Refused
from tests.support.casework import determine, guide, rule_invalid
from tests.support.claims import make_fuel_claim, make_lodged, reopen
from tests.support.database import built_once
from tests.support.events import correct, make_fuel_security, strike_out
from tests.support.payments import (
    approve,
    approver,
    cancel,
    give_shares,
    pay,
    prepare,
    preparer,
    redetermine,
    send,
    settle,
)
from tests.support.people import make_party, make_unit
from tests.support.reference import load

pytestmark = pytest.mark.django_db


@built_once
def awarded(fuel="1000"):
    """Too recent to bear interest. The award is four times `fuel`."""
    claim = make_lodged(fuel=fuel, volume_mwh="0")
    determine(claim)
    give_shares(claim.event)
    return claim


def tasks(user=None):
    return [task.text for task in tasks_for(user or preparer())]


def waiting():
    return [(d.claim, d.award - d.instructed) for d in decisions_to_instruct(preparer())]


def test_an_approved_instruction_is_held_once_its_award_is_redetermined(client_for):
    claim = awarded("250000")
    redetermine(claim, fuel="903364.61")
    payment = approve(prepare(claim))
    redetermine(claim, fuel="93364.61")

    client, address = client_for(preparer()), payment.get_absolute_url()
    page = client.get(address).text
    assert "This instruction is held" in page
    assert "its award was £903,364.61, and is now £93,364.61" in page
    assert "Send both files" not in page
    for ending in ("csv", "pdf"):
        assert client.get(f"{address}file.{ending}").url == address
    assert tasks()[0] == f"Do not send {payment}: it is held"
    assert "is on hold" in client_for(claim.signed_by).get(f"/claims/{claim}/payments/").text

    cancel(payment)
    assert settle(claim).amount == Decimal("93364.61")
    assert tasks() == []


def test_one_already_sent_raises_a_task_to_recall_it_and_is_set_right_if_paid(client_for):
    claim = awarded()
    payment = send(approve(prepare(claim)))
    redetermine(claim, fuel="1000")
    assert tasks()[0] == f"Recall {payment} from the agent"
    page = client_for(preparer()).post(f"{payment.get_absolute_url()}cancel/", {"reason": "Old."})
    assert "recall it from the agent first" in page.text

    pay(payment)
    assert settle(claim).amount == -3000


def test_nothing_is_prepared_approved_or_paid_while_a_claim_is_reopened():
    claim = awarded()
    payment = prepare(claim)
    reopen(claim)
    with pytest.raises(Refused, match="has been reopened"):
        approve(payment)
    cancel(payment)
    with pytest.raises(Refused, match="has been reopened"):
        prepare(claim)
    assert waiting() == []

    determine(claim)
    payment = approve(prepare(claim))
    reopen(claim)
    with pytest.raises(Refused, match="is held"):
        pay(payment)
    determine(claim)
    assert "held" not in str(tasks())
    assert pay(payment).amount == 4000


def test_money_that_moved_in_spite_of_a_hold_can_be_recorded(client_for):
    claim = awarded()
    payment = approve(prepare(claim))
    client, address = client_for(preparer()), payment.get_absolute_url()
    client.get(f"{address}file.csv")
    reopen(claim)
    assert f"{preparer()} downloaded it" in client.get(address).text

    typed = {"paid_on": timezone.localdate()}
    assert "only if it has been paid" in client.post(f"{address}paid/", typed).text
    client.post(f"{address}paid/", typed | {"despite_hold": "on"})
    assert Account(claim).received == 4000


def test_a_replacement_is_netted_against_what_the_invalid_original_was_paid():
    original = awarded()
    settle(original)
    reopen(original)
    rule_invalid(original)
    repayment = prepare(original)
    replacement = make_lodged(original.event, original.party, fuel="900", volume_mwh="0")
    determine(replacement)
    with pytest.raises(Refused, match="must be set against it"):
        approve(repayment)
    cancel(repayment)

    assert waiting() == [(replacement, -400)]
    assert settle(replacement).amount == -400
    assert (Account(original).received, waiting()) == (3600, [])
    assert call_command("recompute").startswith("No differences")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda claim: strike_out(claim.instructions().get()), "no instruction on record"),
        (lambda claim: guide(claim.event, heading="fuel"), "excludes the heading “Fuel”"),
        (lambda claim: give_shares(claim.event, DELTA=-1), "New shares"),
        (
            lambda claim: load(
                f"Settlement Date,Payment Date\n{claim.event.first_day},"
                f"{claim.event.first_day + timedelta(days=40)}".encode()
            ),
            "Payment Calendar",
        ),
    ],
)
def test_an_instruction_is_held_when_its_other_grounds_move(change, reason):
    claim = awarded()
    payment = approve(prepare(claim))
    change(claim)
    payment.refresh_from_db()
    assert reason in payment.held_because
    assert entries_about(claim).filter(action="claim.payment_held").count() == 1


def test_an_award_that_has_lost_its_instruction_is_not_instructed():
    claim = awarded()
    strike_out(claim.instructions().get())
    with pytest.raises(Refused, match="The committee must reopen it"):
        prepare(claim)


def test_shares_lapse_when_the_events_first_day_is_corrected(client_for):
    claim = awarded()
    payment = approve(prepare(claim))
    event = correct(claim.event, began_at=claim.event.began_at - timedelta(days=1))
    assert tasks()[0] == f"Do not send {payment}: it is held"
    cancel(payment)
    with pytest.raises(Refused, match="The shares lapsed"):
        prepare(claim)
    assert "lapsed" in client_for(preparer()).get(f"/console/payments/events/{event.pk}/").text

    give_shares(event, DELTA=-1)
    assert prepare(claim).charges == {"DELTA": "4000.00"}


def test_after_a_lapse_a_further_sum_takes_new_shares_and_a_repayment_goes_to_who_paid():
    claim = awarded()
    redetermine(claim, fuel="3000")
    settle(claim)
    give_shares(correct(claim.event, began_at=claim.event.began_at - timedelta(days=1)), DELTA=-1)
    redetermine(claim, fuel="4000")
    assert settle(claim).charges == {"DELTA": "1000.00"}

    redetermine(claim, fuel="2700")
    credited = {"ALPHA": "-100.00", "BRAVO": "-100.00", "CHARLIE": "-100.00", "DELTA": "-1000.00"}
    assert settle(claim).charges == credited
    assert call_command("recompute").startswith("No differences")


def test_a_series_has_one_account_and_each_new_award_takes_the_latest_shares():
    direction = make_fuel_security(make_unit(make_party()))
    during = direction.event.starts_at + timedelta(days=2)
    interim = make_fuel_claim(direction, stage="interim", fuel="400", now=during)
    determine(interim)
    give_shares(direction.event, ALPHA=1)
    first = approve(prepare(interim))
    final = make_fuel_claim(direction, fuel="1000")
    determine(final)
    with pytest.raises(Refused, match=f"{first} is still open"):
        prepare(final)
    assert pay(first).amount == 400

    give_shares(direction.event, BRAVO=1)
    assert waiting() == [(final, 600)]
    assert settle(final).charges == {"BRAVO": "600.00"}
    reopen(final)
    rule_invalid(final)
    assert settle(final).charges == {"BRAVO": "-600.00"}


def test_two_people_reverse_a_payment_recorded_in_error(client_for):
    claim = awarded()
    payment = settle(claim)
    acting = {"payment_id": payment.pk, "now": timezone.now()}
    ask_to_reverse(reason="It was another Party’s that was paid.", by=preparer(), **acting)
    with pytest.raises(Refused, match="a colleague must confirm"):
        confirm_reversal(by=preparer(), **acting)
    assert tasks(approver()) == [f"Confirm that {payment} was recorded as paid in error"]

    address = payment.get_absolute_url()
    page = client_for(approver()).post(f"{address}reversal/confirm/", follow=True).text
    assert f"{preparer()} and {approver()} reversed that" in page
    payment.refresh_from_db()
    assert (payment.status, payment.paid_on, Account(claim).received) == ("approved", None, 0)
    assert entries_about(claim).get(action="claim.payment_reversed").actor == approver()
    assert pay(payment).status == "paid"


def test_a_reversal_and_a_later_instruction_cannot_pass_each_other():
    claim = awarded()
    acting = {"payment_id": settle(claim).pk, "by": preparer(), "now": timezone.now()}
    redetermine(claim, fuel="3000")
    ask_to_reverse(reason="Not on the statement.", **acting)
    with pytest.raises(Refused, match="may not have been paid"):
        prepare(claim)
    drop_reversal(**acting)
    later = prepare(claim)
    with pytest.raises(Refused, match=f"{later} took this one as paid"):
        ask_to_reverse(reason="Not on the statement.", **acting)
