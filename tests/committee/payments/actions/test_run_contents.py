"""Which awards a payment run holds, and what they come to (MONEY-12)."""

from datetime import date, timedelta

import pytest
from django.utils import timezone

from committee.payments.actions.runs import record_run_paid
from committee.payments.models import Payment
from committee.payments.queries.runs import RunBook
from tests.support import casework, claims, payments
from tests.support.events import make_fuel_security
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.django_db

REASON = "The rest are months off."


def awards_for_one_event(count):
    event = claims.priced_shutdown()
    lodged = [claims.make_lodged(event) for _ in range(count)]
    for claim in lodged:
        casework.determine(claim)
    payments.give_shares(event)
    return lodged


def test_a_run_leaves_out_an_award_for_another_event():
    [ours], [other] = awards_for_one_event(1), awards_for_one_event(1)
    run, _ = payments.prepare_together(ours, other, reason=REASON)

    assert [payment.claim for payment in run.payments.all()] == [ours]
    assert not other.payments.exists()


def test_approving_a_run_cancels_an_instruction_that_cannot_be_approved():
    sound, reopened = awards_for_one_event(2)
    run, _ = payments.prepare_together(sound, reopened, reason=REASON)
    claims.reopen(reopened)
    payments.approve_together(run)

    cancelled = reopened.payments.get()
    assert cancelled.status == Payment.Status.CANCELLED
    assert "has been reopened" in cancelled.cancellation
    assert [(each.claim, each.status) for each in run.payments.all()] == [(sound, "approved")]


def test_a_runs_net_total_leaves_out_what_a_claimant_would_pay_to_itself():
    claim = claims.make_fuel_claim(fuel="1000")
    casework.determine(claim)
    payments.give_shares(claim.event, **{claim.party.code: 1, "BRAVO": 3})
    book = RunBook(payments.prepare_together(claim, reason=REASON)[0])

    assert (book.amount, book.net_total) == (1000, 750)


def test_once_a_run_is_paid_the_date_of_one_of_its_payments_can_be_corrected(claim, travel):
    run, _ = payments.prepare_together(claim, reason=REASON)
    payments.approve_together(run)
    travel(2024, 12, 3)
    acting = {"by": payments.preparer(), "now": timezone.now()}
    record_run_paid(run_id=run.pk, paid_on=date(2024, 12, 2), **acting)

    payments.pay(run.payments.get(), date(2024, 12, 3))
    assert run.payments.get().paid_on == date(2024, 12, 3)


def test_two_claims_on_one_account_are_paid_once():
    direction = make_fuel_security(make_unit(make_party()))
    during = direction.event.starts_at + timedelta(days=2)
    interim = claims.make_fuel_claim(direction, stage="interim", fuel="400", now=during)
    casework.determine(interim)
    casework.determine(final := claims.make_fuel_claim(direction, fuel="1000"))
    payments.give_shares(direction.event)
    run, batch = payments.prepare_together(interim, final, reason=REASON)

    assert RunBook(run).amount == 1000
    assert "is still open" in batch.skipped[0][1]
