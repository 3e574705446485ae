"""What is still to be instructed, and what an instruction would start from."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.conf import settings
from django.db.models import F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from claims.models import Claim
from committee.decisions.models import Decision
from committee.payments.models import Payment, Shares
from committee.payments.reckoning import amounts_by_day, award_of
from p232site.accounts.models import User
from p232site.core.fields import MoneyField
from p232site.market.models import CalendarOverride
from pricing.reference.queries import initial_payment_dates
from pricing.rules.interest import estimated_initial_payment_date


def decisions_to_instruct(user: User) -> QuerySet[Decision]:
    """Standing decisions with an award, or some interest, that no instruction yet covers."""
    last = Payment.objects.live().filter(claim=OuterRef("claim")).order_by("-number")[:1]
    decisions = Decision.objects.filter(
        claim__in=Claim.objects.reviewable_by(user), outcome__replaced_by=None
    ).annotate(
        award=Coalesce("outcome__award", 0, output_field=MoneyField()),
        instructed=Coalesce(
            Subquery(last.values("decision__outcome__award")), 0, output_field=MoneyField()
        ),
        shortfall=Coalesce(Subquery(last.values("shortfall")), 0, output_field=MoneyField()),
    )
    return decisions.filter(~Q(award=F("instructed")) | ~Q(shortfall=0))


@dataclass
class Account:
    """One claim's standing with the Funds Administration Agent."""

    claim: Claim

    @cached_property
    def decision(self) -> Decision | None:
        return self.claim.decisions.filter(outcome__replaced_by=None).first()

    @cached_property
    def last(self) -> Payment | None:
        return self.claim.payments.live().last()

    @cached_property
    def shares(self) -> Shares | None:
        """A difference is shared as the first payment was (MONEY-10)."""
        return self.last.shares if self.last else self.claim.event.shares.last()

    @cached_property
    def obstacle(self) -> str | None:
        """Why no instruction can be prepared now."""
        last = self.last
        if self.decision is None:
            return f"{self.claim} has not been determined."
        if last and last.status != Payment.Status.PAID:
            return f"{last} is still open. Record its payment, or cancel it, before the next."
        unchanged = award_of(self.decision) == award_of(last.decision if last else None)
        if unchanged and not (last and last.shortfall):
            return "Nothing is owed either way on this claim."
        if self.shares is None:
            return f"Load the shares for {self.claim.event} first: they say who pays."
        return None

    @cached_property
    def settlement_days(self) -> list[date]:
        before = self.last.decision if self.last else None
        return sorted({*amounts_by_day(self.decision), *amounts_by_day(before)})

    @cached_property
    def known_dates(self) -> dict[date, date]:
        """Initial Payment Dates: as already used, or else from the Payment Calendar."""
        used = self.last.initial_payment_dates if self.last else {}
        return initial_payment_dates(self.settlement_days) | used

    def estimated_dates(self) -> dict[date, date]:
        """The rest, which someone must confirm (MONEY-6)."""
        calendar, days = CalendarOverride.calendar(), settings.P232_INITIAL_PAYMENT_DAYS
        return {
            day: estimated_initial_payment_date(day, calendar, days)
            for day in self.settlement_days
            if day not in self.known_dates
        }
