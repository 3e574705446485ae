"""Setting the record right when the bank did otherwise. It takes two people (MONEY-13).

A reversal undoes either a record of payment, or the cancellation of an instruction that was paid.
"""

from datetime import date, datetime
from uuid import UUID

from claims.actions.mail import mail_about
from committee.payments.actions.holds import review_holds
from committee.payments.actions.instructing import (
    check_date_paid,
    enter_as_paid,
    payment_in_status,
    payment_relying_on,
    save_payment,
)
from committee.payments.actions.restating import restate_account
from committee.payments.models import Payment, Reversal
from committee.payments.queries.bank_records import can_be_sent_again
from p232site.accounts.models import User
from p232site.core.amounts import ZERO
from p232site.core.changes import change
from p232site.core.errors import Refused

_Status = Payment.Status


@change
def ask_to_reverse(*, payment_id: UUID, reason: str, by: User, now: datetime) -> Reversal:
    """Report that an instruction recorded as paid has bounced, or was never paid."""
    payment = payment_in_status(payment_id, by, "reversed", _Status.PAID)
    if (later := payment_relying_on(payment)) and later.status == _Status.PREPARED:
        raise Refused(f"{later} took this one as paid. Cancel that first.")
    if not (reason.strip() and payment.paid_on):
        raise Refused("Say how you know that it has not been paid.")
    return _ask(payment, payment.paid_on, reason, by, now)


@change
def report_paid_though_cancelled(
    *, payment_id: UUID, paid_on: date, reason: str, by: User, now: datetime
) -> Reversal:
    """Report that the agent paid a cancelled instruction. `confirm_reversal` then records it."""
    payment = payment_in_status(payment_id, by, "paid although cancelled", _Status.CANCELLED)
    if payment.approved_at is None:
        raise Refused(f"{payment} was never approved, so the agent had no file to pay.")
    if not reason.strip():
        raise Refused("Say how you know that it has been paid.")
    check_date_paid(payment.approved_at, paid_on, now)
    return _ask(payment, paid_on, reason, by, now)


@change
def confirm_reversal(*, payment_id: UUID, by: User, now: datetime) -> Payment:
    """Confirm a colleague's report.

    A cancelled instruction becomes paid. A paid one is open again or, if another has overtaken it,
    cancelled, so that the account's next instruction makes up the balance.
    """
    payment, reversal = _pending_reversal(payment_id, by)
    if reversal.asked_by == by:
        raise Refused("You asked for this reversal, so a colleague must confirm it.")
    reversal.confirmed_by, reversal.confirmed_at = by, now
    reversal.save()
    if reversal.of_cancellation:
        enter_as_paid(payment, reversal.paid_on, by, now, although_cancelled=reversal.reason)
    else:
        _enter_as_unpaid(payment, reversal, by, now)
    _review_account(payment, now)
    payment.refresh_from_db()
    return payment


@change
def drop_reversal(*, payment_id: UUID, by: User, now: datetime) -> Payment:
    payment, reversal = _pending_reversal(payment_id, by)
    reversal.delete()
    _review_account(payment, now)
    return save_payment(payment, "reversal_dropped", by, now)


def _ask(payment: Payment, paid_on: date, reason: str, by: User, now: datetime) -> Reversal:
    if waiting := payment.reversals.filter(confirmed_at=None).first():
        raise Refused(f"{waiting.asked_by} has already asked for this to be reversed.")
    reversal = payment.reversals.create(
        of_cancellation=payment.status == _Status.CANCELLED,
        paid_on=paid_on,
        reason=reason.strip(),
        asked_by=by,
        asked_at=now,
    )
    save_payment(payment, "reversal_asked", by, now, reason=reversal.reason, status=payment.status)
    _review_account(payment, now)
    return reversal


def _enter_as_unpaid(payment: Payment, reversal: Reversal, by: User, now: datetime) -> None:
    details = {"paid_on": payment.paid_on, "reason": reversal.reason}
    if can_be_sent_again(payment):
        payment.status = _Status.APPROVED
    else:
        payment.status = _Status.CANCELLED
        payment.cancellation = payment.cancellation or f"It was not paid. {reversal.reason}"
        mail_about(payment.claim, "payment_cancelled", key=payment.number)
    payment.paid_on, payment.shortfall, payment.leaves_arrears = None, ZERO, False
    payment.final_rates, payment.final_history = [], []
    save_payment(payment, "reversed", by, now, **details)
    restate_account(payment.claim, now)


def _review_account(payment: Payment, now: datetime) -> None:
    review_holds(Payment.objects.on_account_of(payment.claim), now)


def _pending_reversal(payment_id: UUID, by: User) -> tuple[Payment, Reversal]:
    payment = payment_in_status(payment_id, by, "reversed", _Status.PAID, _Status.CANCELLED)
    if (reversal := payment.reversals.filter(confirmed_at=None).first()) is None:
        raise Refused(f"No reversal of {payment} is waiting.")
    return payment, reversal
