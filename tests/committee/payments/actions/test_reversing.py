"""Two people can always record what happened at the bank (MONEY-13)."""

import pytest
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone

from claims.models import Claim
from committee.overview.queries.stages import Stage, standing_of
from committee.payments.actions import reversing
from committee.payments.queries.accounts import Account, decisions_to_instruct
from committee.payments.views.lists import tasks_for
from p232site.core.errors import Refused
from tests.committee.payments.queries.test_accounts import awarded
from tests.support.payments import (
    approve,
    approver,
    bounce,
    cancel,
    pay,
    pay_though_cancelled,
    prepare,
    preparer,
    redetermine,
    send,
    settle,
)

pytestmark = pytest.mark.slow


@pytest.fixture
def claim(db):
    """Awarded £4,000, too recently to bear interest."""
    yield awarded()
    assert call_command("recompute").startswith("No differences")


def tasks(user=None):
    return [task.text for task in tasks_for(user or preparer())]


def waiting():
    return [each.award - each.instructed for each in decisions_to_instruct(preparer())]


def stages(claim):
    return list(standing_of([claim.event_id], Claim.objects.all(), {})[claim.event_id].tallies)


def test_a_cancelled_instruction_that_was_paid_is_not_offered_again(claim, client_for):
    payment = cancel(send(approve(prepare(claim))))
    clerk, colleague = client_for(preparer()), client_for(approver())
    address = reverse("console:payment_paid_anyway", args=[payment.pk])
    assert address in clerk.get(payment.get_absolute_url()).text
    effect = clerk.get(address).context["effect"]
    assert (effect.balance, effect.balance_after, effect.received_after) == (4000, 0, 4000)
    clerk.post(address, {"paid_on": timezone.localdate(), "reason": "On the statement."})
    with pytest.raises(Refused, match="may have been paid after all"):
        prepare(claim)
    assert f"Confirm that {payment} was paid although it was cancelled" in tasks(approver())

    confirm = reverse("console:payment_reversal_confirm", args=[payment.pk])
    assert "a colleague must confirm" in clerk.post(confirm).text
    assert "Paid although cancelled" in colleague.post(confirm, follow=True).text
    assert (Account(claim).received, waiting(), tasks()) == (4000, [], [])
    assert stages(claim) == [Stage.PAID]


def test_the_instruction_that_replaced_it_is_held_and_recovered_if_it_is_paid_too(claim):
    first = cancel(approve(prepare(claim)))
    second = send(approve(prepare(claim)))
    pay_though_cancelled(first)
    assert tasks()[0] == f"Recall {second} from the agent"
    pay(second)
    assert waiting() == [-4000]
    assert settle(claim).charges == {party: f"-{sum_}" for party, sum_ in second.charges.items()}
    assert (Account(claim).received, waiting()) == (4000, [])


def test_a_report_holds_the_replacement_until_it_is_dropped(claim):
    first = cancel(approve(prepare(claim)))
    second = prepare(claim)
    acting = {"payment_id": first.pk, "by": preparer(), "now": timezone.now()}
    reversing.report_paid_though_cancelled(paid_on=timezone.localdate(), reason="A call.", **acting)
    with pytest.raises(Refused, match="may have been paid"):
        approve(second)
    reversing.drop_reversal(**acting)
    assert pay(approve(second)).amount == 4000


def test_an_instruction_that_was_never_approved_cannot_have_been_paid(claim):
    with pytest.raises(Refused, match="never approved"):
        pay_though_cancelled(cancel(prepare(claim)))


@pytest.mark.parametrize("award", [3000, 5000])
def test_a_bounce_after_a_later_payment_leaves_its_sum_owed(claim, award):
    first = settle(claim)
    redetermine(claim, fuel=str(award), above_claim="An invoice came late.")
    settle(claim)
    assert bounce(first).status == "cancelled"
    assert (waiting(), stages(claim)) == ([4000], [Stage.AWARDED])
    assert tasks() == ["Settle 1 account whose award or interest has changed"]
    assert settle(claim).amount == 4000
    assert (Account(claim).received, waiting(), stages(claim)) == (award, [], [Stage.PAID])


def test_a_bounce_holds_a_later_instruction_that_took_it_as_paid(claim):
    first = settle(claim)
    redetermine(claim, fuel="3000")
    repayment = approve(prepare(claim))
    bounce(first)
    repayment.refresh_from_db()
    assert "received £4,000.00. It has in fact received £0.00" in repayment.held_because
    cancel(repayment)
    assert settle(claim).amount == 3000


def test_a_bounce_recorded_in_error_can_be_undone(claim):
    first = settle(claim)
    redetermine(claim, fuel="3000")
    settle(claim)
    pay_though_cancelled(bounce(first))
    assert (Account(claim).received, waiting(), stages(claim)) == (3000, [], [Stage.PAID])
