"""Working out again the interest that was due on payments already made (MONEY-13, MONEY-14).

An instruction's own figures never change. Only its shortfall does, which goes into the account.
"""

from datetime import datetime

from claims.models import Claim
from committee.payments.models import Payment
from committee.payments.queries.accounts import Account
from committee.payments.queries.amounts import (
    KeptRates,
    history_of,
    rates_for,
    shortfall_of,
    total_awarded,
)
from p232site.audit.actions import trail
from p232site.core.changes import change
from pricing.reference.queries.figures import bank_rates


@change
def restate_account(claim: Claim, now: datetime) -> None:
    """Bring each paid instruction's shortfall into line with today's rates and bank records."""
    paid, rates = Account(claim).paid_in_order, bank_rates()
    for count, payment in enumerate(paid):
        before = payment.shortfall
        payment.final_history = history_of(paid[:count])
        payment.final_rates = rates_for(payment, rates, payment.final_history)
        payment.shortfall = shortfall_of(payment)
        so_far = sum(each.principal for each in paid if each.entry <= payment.entry)
        payment.leaves_arrears = so_far < total_awarded(list(payment.awards.all()))
        payment.save(update_fields=["final_history", "final_rates", "shortfall", "leaves_arrears"])
        if payment.shortfall != before:
            details = {"payment": str(payment), "before": before, "after": payment.shortfall}
            action = "claim.payment_interest_corrected"
            trail.record(action, subject=payment.claim, by=None, at=now, **details)


@change
def follow_bank_rate(now: datetime) -> None:
    """Restate each account with a payment whose rates have been corrected since it was made."""
    rates = bank_rates()
    paid = Payment.objects.filter(status=Payment.Status.PAID).select_related("claim")
    affected = {
        (each.claim.event_id, each.claim.party_id): each.claim
        for each in paid.defer("charges")
        if _until_paid(each, each.final_rates)
        != _until_paid(each, rates_for(each, rates, each.final_history))
    }
    for claim in affected.values():
        restate_account(claim, now)


def _until_paid(payment: Payment, rates: KeptRates) -> KeptRates:
    return [change for change in rates if change[0] < str(payment.paid_on)]
