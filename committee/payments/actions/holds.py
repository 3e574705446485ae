"""Storing why each open instruction is held, so that lists and tasks need not run the checks."""

from datetime import datetime

from django.utils import timezone

from committee.payments.models import Payment, PaymentQuerySet
from committee.payments.queries.checks import why_held
from p232site.audit.actions import trail
from p232site.core.changes import change


@change
def review_holds(payments: PaymentQuerySet, now: datetime) -> None:
    for payment in payments.open().select_related("claim__event"):
        if (reason := why_held(payment)) != payment.held_because:
            payment.held_because = reason
            payment.save(update_fields=["held_because"])
            action = "claim.payment_held" if reason else "claim.payment_released"
            details = {"payment": str(payment), "reason": reason}
            trail.record(action, subject=payment.claim, by=None, at=now, **details)


def review_all_holds() -> None:
    """Review every open instruction's hold. A migration queues this job on upgrade."""
    review_holds(Payment.objects.all(), timezone.now())
