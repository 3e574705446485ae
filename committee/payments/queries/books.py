"""The records behind many accounts, read with one query for each kind of record."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import cached_property
from typing import Self
from uuid import UUID

from django.db.models import Prefetch, Q, prefetch_related_objects

from claims.models import Appeal, Claim, State
from claims.rules.checks import Check
from claims.schedules.models import PeriodTotal
from committee.casework.queries.caseload import Caseload, grouped
from committee.casework.queries.checks import checks_for_reader
from committee.casework.queries.facts import facts_in
from committee.casework.rules.facts import Facts
from committee.decisions.models import Decision
from committee.payments.models import Payment, Resharing, Reversal, Shares
from committee.payments.queries.amounts import award_of, prefetch_amounts
from p232site.accounts.models import User
from p232site.core.business_days import BusinessCalendar
from p232site.market.models import CalendarOverride, Event
from pricing.reference.queries.figures import bank_rates, initial_payment_dates
from pricing.rules.interest import Rates

_AccountKey = tuple[UUID, int, UUID | None]


def _account_of(claim: Claim) -> _AccountKey:
    return claim.event_id, claim.party_id, claim.direction_id


class Books:
    """The accounts that some claims are on. `Account` gives the figures of one of them.

    Each kind of record is read for all of them when it is first asked for, and then kept.
    """

    def __init__(self, claims: Iterable[Claim]) -> None:
        self._accounts = {_account_of(claim) for claim in claims}
        self.event_ids = {event for event, _, _ in self._accounts}
        self.party_ids = {party for _, party, _ in self._accounts}
        self._concerned = Q(claim__event__in=self.event_ids, claim__party__in=self.party_ids)
        self._given: Sequence[Payment] = ()
        self._shares: dict[UUID, Shares | None] = {}
        self._checks: dict[User | None, dict[UUID, list[Check]]] = {}

    @classmethod
    def of(cls, payments: Sequence[Payment]) -> Self:
        """Load these instructions' accounts, taking each as given, with any unsaved change."""
        books = cls(each.claim for each in payments)
        books._given = payments
        return books

    def decisions(self, claim: Claim) -> list[Decision]:
        """Return the account's current decisions, in the order in which its claims were lodged."""
        return self._decisions[_account_of(claim)]

    def payments(self, claim: Claim) -> list[Payment]:
        """Return the account's instructions in order, including any that are cancelled."""
        return self._payments[_account_of(claim)]

    def awards(self, payment: Payment) -> list[Decision]:
        """Return the decisions that an instruction covers."""
        own = next(each for each in self.payments(payment.claim) if each == payment)
        return list(own.awards.all())

    def add(self, payment: Payment) -> None:
        """Put a new instruction on its account, before it is saved."""
        self._payments[_account_of(payment.claim)].append(payment)

    def reversals(self, claim: Claim) -> list[Reversal]:
        return self._reversals[_account_of(claim)]

    def open_instructions(self) -> list[Payment]:
        return [each for account in self._payments.values() for each in account if each.is_open]

    def shares_in_force(self, event: Event) -> Shares | None:
        if event.pk not in self._shares:
            self._shares[event.pk] = Shares.objects.in_force(event)
        return self._shares[event.pk]

    def shares_borne_on(self, payment: Payment) -> Shares:
        """Return the shares on which a payment is borne, after any resharing that has been paid."""
        return self._reshared.get(str(payment.pk)) or payment.shares

    def payment_dates(self, days: Iterable[date]) -> dict[date, date]:
        """Return the Initial Payment Date of those days that the Payment Calendar covers."""
        return {day: self._payment_dates[day] for day in days if day in self._payment_dates}

    def checks_on(self, decisions: Iterable[Decision], reader: User | None = None) -> list[Check]:
        """Return the checks on the awards that these current decisions make."""
        awards = [each.claim_id for each in decisions if award_of(each)]
        if awards and reader not in self._checks:
            visible = Claim.objects.reviewable_by(reader) if reader else None
            self._checks[reader] = checks_for_reader(self._caseload.claims, self.facts, visible)
        return list(dict.fromkeys(check for key in awards for check in self._checks[reader][key]))

    @cached_property
    def facts(self) -> dict[UUID, Facts]:
        """The facts of each claim that is determined or has an award, by its key."""
        return facts_in(self._caseload)

    @cached_property
    def appeals(self) -> dict[UUID, list[Appeal]]:
        """The appeals that are waiting to be heard, by their claim's key."""
        pending = Appeal.objects.pending().filter(self._concerned).select_related("claim")
        return grouped(pending, lambda each: each.claim_id)

    @cached_property
    def calendar(self) -> BusinessCalendar:
        return CalendarOverride.calendar()

    @cached_property
    def rates(self) -> Rates:
        return bank_rates()

    @cached_property
    def _caseload(self) -> Caseload:
        standing = (each for account in self._decisions.values() for each in account)
        return Caseload(
            d.claim for d in standing if award_of(d) or d.claim.state == State.DETERMINED
        )

    @cached_property
    def _decisions(self) -> dict[_AccountKey, list[Decision]]:
        standing = Decision.objects.filter(self._concerned, outcome__replaced_by=None)
        standing = standing.select_related("claim", "outcome").defer("findings")
        rows = [d for d in standing.order_by("claim__position") if self._holds(d.claim)]
        prefetch_amounts(rows)
        return grouped(rows, lambda each: _account_of(each.claim))

    @cached_property
    def _payments(self) -> dict[_AccountKey, list[Payment]]:
        others = Payment.objects.filter(self._concerned).exclude(pk__in=[p.pk for p in self._given])
        others = others.select_related("claim").defer("charges")
        rows = [*self._given, *(each for each in others if self._holds(each.claim))]
        # Of the cancelled instructions, only one that is given can come back into its account.
        used = {*self._given, *(each for each in rows if each.status != Payment.Status.CANCELLED)}
        decisions = Decision.objects.select_related("outcome").defer("findings")
        covered = (Prefetch(name, decisions) for name in ("awards", "awards_before"))
        prefetch_related_objects(list(used), "shares", *covered)
        prefetch_amounts([d for p in used for d in (*p.awards.all(), *p.awards_before.all())])
        return grouped(sorted(rows, key=lambda each: each.entry), lambda p: _account_of(p.claim))

    @cached_property
    def _reversals(self) -> dict[_AccountKey, list[Reversal]]:
        payments = {each.pk: each for account in self._payments.values() for each in account}
        rows = list(Reversal.objects.filter(payment__in=payments))
        for each in rows:
            each.payment = payments[each.payment_id]
        return grouped(rows, lambda each: _account_of(each.payment.claim))

    @cached_property
    def _reshared(self) -> dict[str, Shares]:
        paid = Resharing.objects.filter(event__in=self.event_ids, status=Resharing.Status.PAID)
        return {key: each.shares for each in paid.select_related("shares") for key in each.moves}

    @cached_property
    def _payment_dates(self) -> dict[date, date]:
        days = PeriodTotal.objects.filter(
            schedule__decision__in=Decision.objects.filter(self._concerned)
        )
        return initial_payment_dates(days.order_by().values_list("day", flat=True).distinct())

    def _holds(self, claim: Claim) -> bool:
        return _account_of(claim) in self._accounts
