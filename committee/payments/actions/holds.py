"""Storing why each open instruction is held, so that lists and tasks need not run the checks."""

from datetime import datetime

from django.utils import timezone

from committee.payments.actions.confirming import if_unmoved, worked_out_first
from committee.payments.actions.pending import Effects, write
from committee.payments.models import Payment, PaymentQuerySet
from committee.payments.queries.books import Books
from committee.payments.queries.checks import why_held
from p232site.jobs.actions import queue

# The checks read every line of each award, which is too slow for a whole run under the lock.
_MOST_UNDER_THE_LOCK = 20


def review_holds_soon(payments: PaymentQuerySet, now: datetime) -> None:
    """Review a few open instructions as part of this change, or leave many to the worker.

    Nothing held is approved or downloaded meanwhile, because those steps run the checks afresh.
    """
    keys = list(payments.open().values_list("pk", flat=True))
    if len(keys) > _MOST_UNDER_THE_LOCK:
        queue.enqueue(review_these_holds, *keys)
    elif keys:
        review_holds(Payment.objects.filter(pk__in=keys), now)


@worked_out_first
def review_holds(payments: PaymentQuerySet, now: datetime) -> None:
    reviewed = list(payments.open().select_related("claim__event").defer("charges"))
    effects = Effects(Books.of(reviewed), now)
    for payment in reviewed:
        if (reason := why_held(payment, effects.books)) != payment.held_because:
            effects.update(payment, held_because=reason)
            effects.record_effect(payment, "held" if reason else "released", reason=reason)
    with if_unmoved(effects.books):
        write(effects)


def review_these_holds(*payment_ids: str) -> None:
    review_holds(Payment.objects.filter(pk__in=payment_ids), timezone.now())


def review_all_holds() -> None:
    """Review every open instruction's hold. A migration queues this job on upgrade."""
    review_holds(Payment.objects.all(), timezone.now())
