"""Undoing a record of payment that was made in error. It takes two people."""

from datetime import datetime
from uuid import UUID

from committee.payments.actions.holds import review_holds
from committee.payments.actions.instructing import (
    payment_in_status,
    payment_relying_on,
    save_payment,
)
from committee.payments.models import Payment, Reversal
from p232site.accounts.models import User
from p232site.core.amounts import ZERO
from p232site.core.changes import change
from p232site.core.errors import Refused


@change
def ask_to_reverse(*, payment_id: UUID, reason: str, by: User, now: datetime) -> Reversal:
    payment = _reversible(payment_id, by)
    if waiting := payment.reversals.filter(confirmed_at=None).first():
        raise Refused(f"{waiting.asked_by} has already asked for this to be reversed.")
    if not (reason.strip() and payment.paid_on):
        raise Refused("Say how you know that it has not been paid.")
    reversal = payment.reversals.create(
        paid_on=payment.paid_on, reason=reason.strip(), asked_by=by, asked_at=now
    )
    save_payment(payment, "reversal_asked", by, now, reason=reversal.reason)
    return reversal


@change
def confirm_reversal(*, payment_id: UUID, by: User, now: datetime) -> Payment:
    """Confirm a colleague's reversal, which returns the instruction to approved and unpaid."""
    payment = _reversible(payment_id, by)
    reversal = _pending_reversal(payment)
    if reversal.asked_by == by:
        raise Refused("You asked for this reversal, so a colleague must confirm it.")
    reversal.confirmed_by, reversal.confirmed_at = by, now
    reversal.save()
    details = {"paid_on": payment.paid_on, "reason": reversal.reason}
    payment.status, payment.paid_on = Payment.Status.APPROVED, None
    payment.final_rates, payment.shortfall = [], ZERO
    save_payment(payment, "reversed", by, now, **details)
    review_holds(Payment.objects.on_account_of(payment.claim), now)
    payment.refresh_from_db()
    return payment


@change
def drop_reversal(*, payment_id: UUID, by: User, now: datetime) -> Payment:
    payment = payment_in_status(payment_id, by, "reversed", Payment.Status.PAID)
    _pending_reversal(payment).delete()
    return save_payment(payment, "reversal_dropped", by, now)


def _reversible(payment_id: UUID, by: User) -> Payment:
    payment = payment_in_status(payment_id, by, "reversed", Payment.Status.PAID)
    if later := payment_relying_on(payment):
        raise Refused(f"{later} took this one as paid. Cancel that first.")
    return payment


def _pending_reversal(payment: Payment) -> Reversal:
    if (reversal := payment.reversals.filter(confirmed_at=None).first()) is None:
        raise Refused(f"No reversal of {payment} is waiting.")
    return reversal
