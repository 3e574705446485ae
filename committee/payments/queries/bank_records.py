"""What it would do to accounts to record instructions as paid, or as not paid (MONEY-13)."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from committee.payments.models import Payment
from committee.payments.queries.accounts import Account
from committee.payments.queries.books import Books
from p232site.core.amounts import ZERO


@dataclass(frozen=True)
class Effect:
    """Totals over the accounts concerned. A balance is before interest."""

    received: Decimal
    received_after: Decimal
    balance: Decimal
    balance_after: Decimal
    open_instructions: list[Payment]


def effect_of_reversing(payments: Sequence[Payment]) -> Effect:
    """Return the effect of recording each paid instruction as unpaid, and each other as paid."""
    books = Books.of(payments)
    accounts = [Account(each.claim, books) for each in payments]
    signed = [(-1 if each.status == Payment.Status.PAID else 1, each) for each in payments]
    received = sum((account.received for account in accounts), ZERO)
    balance = sum((account.balance for account in accounts), ZERO)
    return Effect(
        received=received,
        received_after=received + sum(sign * each.amount for sign, each in signed),
        balance=balance,
        balance_after=balance - sum(sign * each.principal for sign, each in signed),
        open_instructions=[each for a in accounts for each in a.payments if each.is_open],
    )


def can_be_sent_again(payment: Payment, books: Books) -> bool:
    """Whether an instruction that bounced can be opened again, as nothing has overtaken it."""
    others = (each for each in Account(payment.claim, books).payments if each != payment)
    is_overtaken = any(each.entry > payment.entry or each.is_open for each in others)
    return not (payment.cancellation or is_overtaken)
