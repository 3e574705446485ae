"""Setting the record right when the bank did otherwise. It takes two people (MONEY-13).

A reversal undoes either a record of payment, or the cancellation of an instruction that was paid.
"""

from datetime import date, datetime
from uuid import UUID

from committee.payments.actions.holds import review_holds_soon
from committee.payments.actions.instructing import (
    check_date_paid,
    enter_as_paid,
    payment_in_status,
    payment_relying_on,
)
from committee.payments.actions.pending import Pending, write
from committee.payments.actions.restating import restate
from committee.payments.models import Payment, Reversal
from committee.payments.queries.bank_records import can_be_sent_again
from committee.payments.queries.books import Books
from p232site.accounts.models import User
from p232site.core.amounts import ZERO
from p232site.core.changes import change
from p232site.core.errors import Refused

_Status = Payment.Status


@change
def ask_to_reverse(*, payment_id: UUID, reason: str, by: User, now: datetime) -> Reversal:
    """Report that an instruction recorded as paid has bounced, or was never paid."""
    payment = payment_in_status(payment_id, by, "reversed", _Status.PAID)
    pending = Pending(Books.of([payment]), by, now)
    reversal = doubt_payment(payment, pending, reason=reason)
    write_and_review(pending)
    return reversal


def doubt_payment(payment: Payment, pending: Pending, *, reason: str) -> Reversal:
    later = payment_relying_on(payment, pending.books)
    if later and later.status == _Status.PREPARED:
        raise Refused(f"{later} took this one as paid. Cancel that first.")
    if not (reason.strip() and payment.paid_on):
        raise Refused("Say how you know that it has not been paid.")
    return _ask(payment, payment.paid_on, reason, pending)


@change
def report_paid_though_cancelled(
    *, payment_id: UUID, paid_on: date, reason: str, by: User, now: datetime
) -> Reversal:
    """Report that the agent paid a cancelled instruction. `confirm_reversal` then records it."""
    payment = payment_in_status(payment_id, by, "paid although cancelled", _Status.CANCELLED)
    pending = Pending(Books.of([payment]), by, now)
    reversal = doubt_cancellation(payment, pending, paid_on=paid_on, reason=reason)
    write_and_review(pending)
    return reversal


def doubt_cancellation(
    payment: Payment, pending: Pending, *, paid_on: date, reason: str
) -> Reversal:
    if payment.approved_at is None:
        raise Refused(f"{payment} was never approved, so the agent had no file to pay.")
    if not reason.strip():
        raise Refused("Say how you know that it has been paid.")
    check_date_paid(payment.approved_at, paid_on, pending.now)
    return _ask(payment, paid_on, reason, pending)


@change
def confirm_reversal(*, payment_id: UUID, by: User, now: datetime) -> Payment:
    """Confirm a colleague's report.

    A cancelled instruction becomes paid. A paid one is open again or, if another has overtaken it,
    cancelled, so that the account's next instruction makes up the balance.
    """
    payment = payment_in_status(payment_id, by, "reversed", _Status.PAID, _Status.CANCELLED)
    confirm(payment, pending := Pending(Books.of([payment]), by, now))
    write_and_review(pending)
    payment.refresh_from_db()
    return payment


def confirm(payment: Payment, pending: Pending) -> None:
    reversal = _require_waiting(payment, pending)
    if reversal.asked_by_id == pending.by.pk:
        raise Refused("You asked for this reversal, so a colleague must confirm it.")
    pending.update(reversal, confirmed_by=pending.by, confirmed_at=pending.now)
    if reversal.of_cancellation:
        enter_as_paid(payment, reversal.paid_on, pending, although_cancelled=reversal.reason)
    else:
        _enter_as_unpaid(payment, reversal, pending)


@change
def drop_reversal(*, payment_id: UUID, by: User, now: datetime) -> Payment:
    payment = payment_in_status(payment_id, by, "reversed", _Status.PAID, _Status.CANCELLED)
    drop(payment, pending := Pending(Books.of([payment]), by, now))
    write_and_review(pending)
    return payment


def drop(payment: Payment, pending: Pending) -> None:
    pending.deleted.append(_require_waiting(payment, pending))
    pending.record(payment, "reversal_dropped")


def write_and_review(pending: Pending) -> None:
    """Write the changes, which may hold or release the open instructions on their accounts."""
    write(pending)
    keys = [each.pk for each in pending.books.open_instructions()]
    review_holds_soon(Payment.objects.filter(pk__in=keys), pending.now)


def _ask(payment: Payment, paid_on: date, reason: str, pending: Pending) -> Reversal:
    if waiting := _waiting(payment, pending):
        raise Refused(f"{waiting.asked_by} has already asked for this to be reversed.")
    reversal = Reversal(
        payment=payment,
        of_cancellation=payment.status == _Status.CANCELLED,
        paid_on=paid_on,
        reason=reason.strip(),
        asked_by=pending.by,
        asked_at=pending.now,
    )
    pending.created.append(reversal)
    pending.record(payment, "reversal_asked", reason=reversal.reason, status=payment.status)
    return reversal


def _enter_as_unpaid(payment: Payment, reversal: Reversal, pending: Pending) -> None:
    pending.record(payment, "reversed", paid_on=payment.paid_on, reason=reversal.reason)
    if can_be_sent_again(payment, pending.books):
        pending.update(payment, status=_Status.APPROVED)
    else:
        cancellation = payment.cancellation or f"It was not paid. {reversal.reason}"
        pending.update(payment, status=_Status.CANCELLED, cancellation=cancellation)
        pending.mail["payment_cancelled"].append(payment)
    pending.update(payment, paid_on=None, shortfall=ZERO, leaves_arrears=False)
    pending.update(payment, final_rates=[], final_history=[])
    restate(pending.account_of(payment), pending)


def _waiting(payment: Payment, pending: Pending) -> Reversal | None:
    unconfirmed = (each for each in pending.books.reversals(payment.claim) if not each.confirmed_at)
    return next((each for each in unconfirmed if each.payment_id == payment.pk), None)


def _require_waiting(payment: Payment, pending: Pending) -> Reversal:
    if (reversal := _waiting(payment, pending)) is None:
        raise Refused(f"No reversal of {payment} is waiting.")
    return reversal
