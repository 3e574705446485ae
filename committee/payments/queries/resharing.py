"""What each payer gains or loses when shares are corrected after a payment (MONEY-14).

A payment is borne on the shares that it was charged on. A resharing that is paid takes it off those
and puts it on others. `Moves` says so for each payment, as -1 and +1 against the sets of shares.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from django.db.models import Q, QuerySet

from committee.members.models import events_open_to
from committee.payments.models import Payment, Resharing, Shares
from p232site.accounts.models import User
from p232site.core.amounts import ZERO
from p232site.core.digests import digest_of_repr
from p232site.market.models import Event
from pricing.rules.reallocation import apportion

# By payment and then by set of shares, each named by its id as text.
Moves = dict[str, dict[str, int]]

_Status = Resharing.Status


class Difference(NamedTuple):
    """One payer's part of the payments concerned, as it has borne it and as it should."""

    party: str
    name: str
    before: Decimal
    after: Decimal

    @property
    def to_pay(self) -> Decimal:
        """Negative if the payer has borne too much."""
        return self.after - self.before


def events_reshared_by(user: User) -> QuerySet[Event]:
    """Return the events in which the user may see every payment, as a difference draws on all."""
    own = Payment.objects.filter(claim__party__memberships__user=user)
    return events_open_to(user).exclude(pk__in=own.values("claim__event"))


def differences_from(moves: Moves) -> list[Difference]:
    """Work out the moves for each payer. Each payment is apportioned on its own (MONEY-12)."""
    used = Shares.objects.filter(pk__in={key for move in moves.values() for key in move})
    weights = {str(each.pk): each.weights for each in used}
    names = {party: name for each in used for party, name in each.names.items()}
    before: dict[str, Decimal] = defaultdict(lambda: ZERO)
    after: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for payment, amount in Payment.objects.filter(pk__in=moves).values_list("pk", "amount"):
        for shares, times in moves[str(payment)].items():
            for party, share in apportion(amount, weights[shares]).items():
                (after if times > 0 else before)[party] += abs(times) * share
    return [
        Difference(party, names.get(party, ""), before[party], after[party])
        for party in sorted({*before, *after})
    ]


@dataclass
class ShareLedger:
    """How an event's payments are borne, against the shares in force."""

    event: Event

    @cached_property
    def shares(self) -> Shares | None:
        return Shares.objects.in_force(self.event)

    @cached_property
    def resharings(self) -> list[Resharing]:
        return list(self.event.resharings.all())

    @property
    def open(self) -> Resharing | None:
        return next((each for each in self.resharings if each.is_open), None)

    @property
    def obstacle(self) -> str | None:
        """The reason why the Panel's decision cannot be recorded now, or None."""
        if self.open:
            return f"{self.open} is still open. Record its payment, or cancel it, first."
        if doubted := next((each for each in self.resharings if each.doubted_by_id), None):
            return f"A report from the bank on {doubted} is waiting. Confirm or drop it first."
        return None

    @cached_property
    def moves(self) -> Moves:
        """The moves that would put every payment on the shares in force.

        It leaves out a payment that the Panel has decided to leave, and undoes the resharing of one
        that has since bounced.
        """
        if self.shares is None:
            return {}
        left = {
            payment
            for each in self.resharings
            if each.status == _Status.DECLINED and self._is_in_force(str(each.shares_id))
            for payment in each.moves
        }
        moves = {}
        for key, payment in self._payments.items():
            move = Counter[str]()
            if payment.status == Payment.Status.PAID:
                move[str(self.shares.pk)] += 1
                move[self._name_of(str(payment.shares_id))] -= 1
            for each in self.resharings:
                if each.status == _Status.PAID:
                    for shares, times in each.moves.get(key, {}).items():
                        move[self._name_of(shares)] -= times
            if key not in left and any(move.values()):
                moves[key] = {shares: times for shares, times in move.items() if times}
        return moves

    @cached_property
    def charged_on(self) -> list[Shares]:
        """The sets of shares on which the payments to be moved were first charged."""
        keys = {str(self._payments[payment].shares_id) for payment in self.moves}
        return [each for key, each in self._shares.items() if key in keys]

    def moves_of(self, charged_on: Collection[Shares] | None) -> Moves:
        """Return the moves of the payments first charged on these shares, or of all."""
        keys = {each.pk for each in (self.charged_on if charged_on is None else charged_on)}
        return {k: move for k, move in self.moves.items() if self._payments[k].shares_id in keys}

    @cached_property
    def differences(self) -> list[Difference]:
        """Each payer's figures, or none at all if no payer's would change."""
        rows = differences_from(self.moves) if self.moves else []
        return rows if any(each.to_pay for each in rows) else []

    @property
    def moves_money(self) -> bool:
        """A quick test for differences, which apportions nothing and so overlooks odd pence."""
        sums: dict[str, Decimal] = defaultdict(Decimal)
        for payment, move in self.moves.items():
            for shares, times in move.items():
                sums[shares] += times * self._payments[payment].amount
        return any(sums.values())

    @property
    def fingerprint(self) -> str:
        return digest_of_repr(sorted((key, sorted(m.items())) for key, m in self.moves.items()))

    def why_held(self, resharing: Resharing) -> str:
        """Return why an open resharing must not be approved or sent, or an empty string."""
        if not resharing.is_open:
            return ""
        if not self._is_in_force(str(resharing.shares_id)):
            return "The shares have changed again since this was prepared."
        if any(each.doubted_by_id for each in self.resharings):
            return "A report from the bank on another resharing has yet to be confirmed."
        for payment, move in resharing.moves.items():
            if {self._name_of(key): times for key, times in move.items()} != self.moves.get(
                payment
            ):
                return "A payment that it shares again has since bounced, or been shared again."
        return ""

    @cached_property
    def _payments(self) -> dict[str, Payment]:
        moved = {payment for each in self.resharings for payment in each.moves}
        concerned = Q(status=Payment.Status.PAID) | Q(pk__in=moved)
        payments = Payment.objects.filter(concerned, claim__event=self.event)
        return {str(each.pk): each for each in payments.only("status", "shares", "amount")}

    @cached_property
    def _shares(self) -> dict[str, Shares]:
        return {str(each.pk): each for each in self.event.shares.all()}

    @cached_property
    def _alike(self) -> set[str]:
        """The sets of shares whose proportions are those in force."""
        wanted = self.shares and _proportions(self.shares.weights)
        return {key for key, each in self._shares.items() if _proportions(each.weights) == wanted}

    def _is_in_force(self, shares: str) -> bool:
        return shares in self._alike

    def _name_of(self, shares: str) -> str:
        return str(self.shares.pk) if self.shares and self._is_in_force(shares) else shares


def ledgers_in(events: QuerySet[Event]) -> Iterator[ShareLedger]:
    """Yield the ledger of each of these events whose shares have been loaded more than once."""
    reloaded = Shares.objects.filter(number__gt=1).values("event")
    return (ShareLedger(event) for event in events.filter(pk__in=reloaded))


def _proportions(weights: Mapping[str, Decimal]) -> dict[str, Fraction]:
    total = sum(map(Fraction, weights.values())) or Fraction(1)
    return {party: Fraction(weight) / total for party, weight in weights.items() if weight}
