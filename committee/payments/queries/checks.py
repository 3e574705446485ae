"""The checks on an open instruction. Any blocking check puts it on hold (MONEY-11)."""

from collections.abc import Iterator
from uuid import UUID

from claims.rules.checks import Check, as_warnings, blocking
from committee.decisions.models import Decision
from committee.payments.models import Payment
from committee.payments.queries.accounts import Account
from committee.payments.queries.amounts import amounts_by_day, award_of, rates_of
from committee.payments.queries.books import Books
from p232site.accounts.models import User
from p232site.core.amounts import format_money
from pricing.rules.interest import payment_due, staleness

_AWARD = "The award"


def checks_on_payment(
    payment: Payment, reader: User | None = None, books: Books | None = None
) -> list[Check]:
    if not payment.is_open:
        return []
    account = Account(payment.claim, books)
    covered = {each.claim_id: each for each in account.books.awards(payment)}
    checks = [*_payments_moved(payment, account)] or [*_award_moved(payment, account, covered)]
    checks += _shares_moved(payment, account)
    if _dates_have_moved(payment, account):
        sentence = "The Payment Calendar, or a bank holiday, has changed since this was prepared."
        checks.append(Check("Dates", sentence, blocks=True))
    if stale := staleness(rates_of(payment.rates), payment.due_on):
        checks.append(Check("Interest", stale))
    if account.reopened:
        return checks
    awards = [each for each in account.decisions if each.claim_id in covered]
    on_awards = account.books.checks_on(awards, reader)
    # Doubts about the remaining award only warn on a repayment: they should not delay recovery.
    checks += as_warnings(on_awards) if payment.is_repayment else on_awards
    for appeal in (each for key in covered for each in account.books.appeals[key]):
        checks.append(Check(_AWARD, f"An appeal on {appeal.claim} is waiting to be heard."))
    return checks


def why_held(payment: Payment, books: Books | None = None) -> str:
    """Return the reasons why the instruction is held, or an empty string."""
    return " ".join(blocking(checks_on_payment(payment, books=books)))


def _payments_moved(payment: Payment, account: Account) -> Iterator[Check]:
    """Hold an instruction that rests on payments which the bank did not make as recorded."""
    if account.doubt:
        yield Check("The account", account.doubt, payment.size, blocks=True)
    elif account.received != payment.received and any(
        each.confirmed_at and each.confirmed_at >= payment.prepared_at for each in account.reversals
    ):
        yield Check(
            "The account",
            f"This was prepared when the Party had received {format_money(payment.received)}. "
            f"It has in fact received {format_money(account.received)}.",
            abs(account.received - payment.received),
            blocks=True,
        )


def _award_moved(
    payment: Payment, account: Account, covered: dict[UUID, Decision]
) -> Iterator[Check]:
    if account.reopened:
        yield Check(_AWARD, f"{account.reopened} has been reopened.", payment.size, blocks=True)
        return
    for now in account.decisions:
        then = covered.get(now.claim_id, now)
        if (award_of(then), amounts_by_day(then)) != (award_of(now), amounts_by_day(now)):
            yield Check(
                _AWARD,
                f"{now.claim} has been decided again since this was prepared: its award was "
                f"{format_money(award_of(then))}, and is now {format_money(award_of(now))}.",
                abs(award_of(now) - award_of(then)),
                blocks=True,
            )
            return
    # A later decision holds the payment only if it has the opposite sign, and so must be netted.
    left = account.awarded - sum(each.principal for each in account.payments)
    if left * payment.principal < 0:
        sentence = "Another claim on this account has been decided, and must be set against it."
        yield Check(_AWARD, sentence, min(abs(left), payment.size), blocks=True)


def _shares_moved(payment: Payment, account: Account) -> Iterator[Check]:
    if payment.amount <= 0:
        return
    if payment.shares.first_day != payment.claim.event.first_day:
        sentence = "Its shares lapsed when the event’s first day was corrected."
    elif (
        account.shares
        and account.shares != payment.shares
        and account.shares.weights != payment.shares.weights
        and not any(each.shares == payment.shares for each in account.paid)
    ):
        sentence = "New shares have been loaded since this was prepared."
    else:
        return
    yield Check("Who pays", sentence, blocks=True)


def _dates_have_moved(payment: Payment, account: Account) -> bool:
    calendar, used = account.books.calendar, payment.initial_payment_dates
    if used != used | account.books.payment_dates(used.keys() - account.dates_used.keys()):
        return True
    if payment.panel_minute:
        return not calendar.is_business_day(payment.due_on)
    return payment.due_on != payment_due(payment.told_on, calendar)
