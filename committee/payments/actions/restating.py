"""Working out again the interest that was due on payments already made (MONEY-13, MONEY-14).

An instruction's own figures never change. Only its shortfall does, which goes into the account.
"""

from datetime import datetime

from committee.payments.actions.pending import Effects, write
from committee.payments.models import Payment
from committee.payments.queries.accounts import Account
from committee.payments.queries.amounts import (
    KeptRates,
    history_of,
    rates_for,
    shortfall_of,
    total_awarded,
)
from committee.payments.queries.books import Books
from p232site.core.changes import change
from pricing.reference.queries.figures import bank_rates


def restate(account: Account, effects: Effects) -> None:
    """Bring each paid instruction's shortfall into line with today's rates and bank records."""
    paid = account.paid_in_order
    for count, payment in enumerate(paid):
        before = payment.shortfall
        work_out_shortfall(payment, paid[:count], effects)
        so_far = sum(each.principal for each in paid if each.entry <= payment.entry)
        effects.update(payment, leaves_arrears=so_far < total_awarded(list(payment.awards.all())))
        if payment.shortfall != before:
            details = {"before": before, "after": payment.shortfall}
            effects.record_effect(payment, "interest_corrected", **details)


def work_out_shortfall(payment: Payment, paid_before: list[Payment], effects: Effects) -> None:
    history = history_of(paid_before)
    rates = rates_for(payment, effects.books.rates, history)
    effects.update(payment, final_history=history, final_rates=rates)
    effects.update(payment, shortfall=shortfall_of(payment))


@change
def follow_bank_rate(now: datetime) -> None:
    """Restate each account with a payment whose rates have been corrected since it was made."""
    rates = bank_rates()
    paid = Payment.objects.filter(status=Payment.Status.PAID)
    affected = [
        each.pk
        for each in paid.only("payment_dates", "paid_on", "final_rates", "final_history")
        if _until_paid(each, each.final_rates)
        != _until_paid(each, rates_for(each, rates, each.final_history))
    ]
    payments = list(paid.filter(pk__in=affected).select_related("claim").defer("charges"))
    effects = Effects(Books.of(payments), now)
    for payment in payments:
        restate(effects.account_of(payment), effects)
    write(effects)


def _until_paid(payment: Payment, rates: KeptRates) -> KeptRates:
    return [change for change in rates if change[0] < str(payment.paid_on)]
