"""The running account that every payment is drawn from (MONEY-11).

There is one for each Party and event or, for Fuel Security, each direction. It is owed its standing
awards less what it has been paid, whichever claim that was under.
"""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db.models import Exists, Expression, F, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from claims.models import Claim, State
from claims.rules.checks import blocking
from committee.decisions.models import Decision
from committee.payments.models import Payment, PaymentQuerySet, Reversal, Shares
from committee.payments.queries.amounts import award_of, total_awarded, total_by_day
from committee.payments.queries.books import Books
from committee.payments.rules.repayments import undone_by
from p232site.accounts.models import User
from p232site.core.amounts import ZERO
from p232site.core.fields import MoneyField
from pricing.rules.interest import estimated_initial_payment_date

_SUBJECT = Coalesce("claim__direction", "claim__event")


def decisions_to_instruct(user: User) -> QuerySet[Decision]:
    """Return the latest decision on each account whose balance no instruction covers yet."""
    standing = Decision.objects.filter(outcome__replaced_by=None)
    awards, payments = _same_account(standing), _same_account(Payment.objects.live())
    decisions = standing.filter(claim__in=Claim.objects.reviewable_by(user)).annotate(
        subject=_SUBJECT,
        award=_summed(awards, F("outcome__award")),
        instructed=_summed(payments, F("principal")),
        shortfall=_summed(payments, F("shortfall") - F("brought_forward")),
    )
    return decisions.filter(
        ~Q(award=F("instructed")) | ~Q(shortfall=0),
        ~Exists(awards.filter(claim__position__gt=OuterRef("claim__position"))),
        ~Exists(awards.filter(claim__state=State.UNDER_REVIEW)),
    )


def unsettling_payments() -> PaymentQuerySet:
    """Return payments that may have left a balance: a replaced award, a shortfall or a reversal."""
    replaced = Q(awards__outcome__replaced_by__isnull=False)
    reversed_ = Payment.objects.filter(pk__in=Reversal.objects.values("payment"))
    return Payment.objects.live().filter(replaced | ~Q(shortfall=0)) | reversed_


def on_accounts_of(
    payments: QuerySet[Payment], decisions: QuerySet[Decision]
) -> QuerySet[Decision]:
    return decisions.alias(subject=_SUBJECT).filter(Exists(_same_account(payments)))


def _same_account(records: QuerySet[Any]) -> QuerySet[Any]:
    same: QuerySet[Any] = records.alias(subject=_SUBJECT).order_by()
    return same.filter(
        claim__event=OuterRef("claim__event"),  # The subject implies this, but has no index.
        claim__party=OuterRef("claim__party"),
        subject=OuterRef("subject"),
    )


def _summed(records: QuerySet[Any], amount: F | Expression) -> Coalesce:
    total = records.values("claim__party").annotate(total=Sum(amount, output_field=MoneyField()))
    return Coalesce(Subquery(total.values("total")), 0, output_field=MoneyField())


@dataclass(init=False)
class Account:
    """The account that `claim` is on. Any other claim in its series gives the same one.

    To read many accounts in as few queries as one, give each the same `Books`.
    """

    claim: Claim
    books: Books = field(repr=False, compare=False)

    def __init__(self, claim: Claim, books: Books | None = None) -> None:
        self.claim, self.books = claim, books or Books([claim])

    @property
    def decisions(self) -> list[Decision]:
        """The account's current decisions, in the order in which their claims were lodged."""
        return self.books.decisions(self.claim)

    @property
    def decision(self) -> Decision | None:
        """The current decision on `claim` itself."""
        return next((each for each in self.decisions if each.claim_id == self.claim.pk), None)

    @property
    def payments(self) -> list[Payment]:
        every = self.books.payments(self.claim)
        return [each for each in every if each.status != Payment.Status.CANCELLED]

    @property
    def last(self) -> Payment | None:
        return self.payments[-1] if self.payments else None

    @property
    def paid(self) -> list[Payment]:
        return [each for each in self.payments if each.status == Payment.Status.PAID]

    @property
    def paid_in_order(self) -> list[Payment]:
        """The paid instructions in the order in which the money moved."""
        return sorted(self.paid, key=lambda each: (each.paid_on, each.entry))

    @property
    def reversals(self) -> list[Reversal]:
        return self.books.reversals(self.claim)

    @property
    def doubt(self) -> str | None:
        """A sentence on any report from the bank that a second person has yet to confirm."""
        for each in self.reversals:
            if each.confirmed_at is None:
                may = (
                    "may have been paid after all"
                    if each.of_cancellation
                    else "may not have been paid"
                )
                return f"{each.payment} {may}. Confirm or drop its reversal first."
        return None

    @cached_property
    def decisions_paid(self) -> list[Decision]:
        """For each claim, the last decision that has been paid for."""
        return list({d.claim_id: d for each in self.paid for d in each.awards.all()}.values())

    @property
    def awarded(self) -> Decimal:
        return total_awarded(self.decisions)

    @property
    def principal_paid(self) -> Decimal:
        return sum((each.principal for each in self.paid), ZERO)

    @property
    def balance(self) -> Decimal:
        """The sum awarded but not yet paid, before interest. Negative if the Party must repay."""
        return self.awarded - self.principal_paid

    @property
    def shortfall(self) -> Decimal:
        """Interest still owed because payments' dates or rates differed from their instructions."""
        return sum((each.shortfall - each.brought_forward for each in self.paid), ZERO)

    @property
    def received(self) -> Decimal:
        return sum((each.amount for each in self.paid), ZERO)

    @property
    def reopened(self) -> Claim | None:
        claims = (each.claim for each in self.decisions)
        return next((claim for claim in claims if claim.state == State.UNDER_REVIEW), None)

    @cached_property
    def shares(self) -> Shares | None:
        """The shares for the next payment. A changed award keeps its original shares (MONEY-10)."""
        event = self.claim.event
        charged = [self.books.shares_borne_on(each) for each in self.paid if not each.is_repayment]
        paid_for = {each.claim_id for each in self.decisions_paid if award_of(each)}
        is_new = {each.claim_id for each in self.decisions if award_of(each)} - paid_for
        is_difference = charged and (event.is_black_start or not is_new)
        if is_difference and charged[-1].first_day == event.first_day:
            return charged[-1]
        return self.books.shares_in_force(event)

    def credited_with(self, repayment: Decimal) -> list[tuple[Shares, Decimal]]:
        borne = [(self.books.shares_borne_on(each), each.amount) for each in self.paid]
        return undone_by(repayment, borne)

    @cached_property
    def obstacle(self) -> str | None:
        """The reason why no instruction can be prepared now, or None."""
        if self.decision is None:
            return f"{self.claim} has not been determined."
        if still_open := [each for each in self.payments if each.is_open]:
            return (
                f"{still_open[0]} is still open. Record its payment, or cancel it, before the next."
            )
        if self.reopened:
            return f"{self.reopened} has been reopened. Nothing is instructed until it is decided."
        if self.doubt:
            return self.doubt
        if not (self.balance or self.shortfall):
            return "Nothing is owed either way on this account."
        return self._obstacle_to_paying() if self.balance + self.shortfall >= 0 else None

    def _obstacle_to_paying(self) -> str | None:
        if faults := blocking(self.books.checks_on(self.decisions)):
            return " ".join(faults)
        return None if self.shares else self.missing_shares_message

    @property
    def missing_shares_message(self) -> str:
        event = self.claim.event
        if event.shares.exists():
            return f"The shares lapsed when the first day of {event} was corrected. Load new ones."
        return f"Load the shares for {event} first: they say who pays."

    want_of_shares = missing_shares_message  # its released name

    @cached_property
    def settlement_days(self) -> list[date]:
        return sorted({*total_by_day(self.decisions), *total_by_day(self.decisions_paid)})

    @property
    def dates_used(self) -> dict[date, date]:
        return {day: on for each in self.paid for day, on in each.initial_payment_dates.items()}

    @cached_property
    def known_dates(self) -> dict[date, date]:
        """Each day's Initial Payment Date, from an earlier payment or else the Payment Calendar."""
        return self.books.payment_dates(self.settlement_days) | self.dates_used

    def estimated_dates(self) -> dict[date, date]:
        """Estimate the unknown Initial Payment Dates, for someone to confirm (MONEY-6)."""
        calendar, days = self.books.calendar, settings.P232_INITIAL_PAYMENT_DAYS
        return {
            day: estimated_initial_payment_date(day, calendar, days)
            for day in self.settlement_days
            if day not in self.known_dates
        }
