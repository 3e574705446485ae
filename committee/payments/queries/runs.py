"""A run's figures, which are not stored but summed from its instructions (MONEY-12)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.conf import settings
from django.db.models import QuerySet

from committee.members.models import events_open_to
from committee.payments.models import Payment, Reversal, Run
from committee.payments.queries.books import Books
from p232site.accounts.models import User
from p232site.core.amounts import ZERO
from p232site.core.digests import digest_of_repr
from p232site.core.errors import Refused

Status = Payment.Status


class Entry(NamedTuple):
    party: str
    name: str
    to_pay: Decimal
    to_receive: Decimal


def runs_open_to(user: User) -> QuerySet[Run]:
    """Return the runs in which the user may see every claim, as net figures draw on them all."""
    own = Payment.objects.filter(claim__party__memberships__user=user).exclude(run=None)
    return Run.objects.filter(event__in=events_open_to(user)).exclude(pk__in=own.values("run"))


def is_too_few(parties: int) -> bool:
    return parties < int(settings.P232_FEWEST_PARTIES)


@dataclass
class RunBook:
    run: Run

    @cached_property
    def payments(self) -> list[Payment]:
        payments = self.run.payments.select_related("claim__party", "claim__event", "approved_by")
        return list(payments.order_by("party_name", "claim__reference"))

    @cached_property
    def books(self) -> Books:
        """The accounts that the run pays."""
        return Books.of(self.payments)

    @property
    def first(self) -> Payment:
        """The first instruction in the run's own status, read for its dates and approval."""
        if not self.payments:
            raise Refused(f"Every instruction has been cancelled out of {self.run}.")
        return self.having(self.status)[0]

    def having(self, *statuses: Payment.Status) -> list[Payment]:
        return [each for each in self.payments if each.status in statuses]

    @property
    def status(self) -> Payment.Status:
        in_turn = (Status.PREPARED, Status.APPROVED, Status.PAID)
        return next((status for status in in_turn if self.having(status)), Status.CANCELLED)

    @property
    def held(self) -> list[Payment]:
        return [each for each in self.payments if each.held_because]

    @property
    def is_whole(self) -> bool:
        """Whether every instruction is approved or paid."""
        return bool(self.payments) and not self.having(Status.PREPARED, Status.CANCELLED)

    @property
    def is_payable(self) -> bool:
        """Whether every instruction is approved and unpaid, so that the files may be sent."""
        return self.is_whole and not self.having(Status.PAID)

    @property
    def cancelled_after_approval(self) -> list[Payment]:
        return [each for each in self.having(Status.CANCELLED) if each.approved_at]

    @cached_property
    def reversals(self) -> list[Reversal]:
        """The reports from the bank that a second person has yet to confirm."""
        return list(Reversal.objects.filter(payment__run=self.run, confirmed_at=None))

    @property
    def in_doubt(self) -> list[Payment]:
        doubted = {each.payment_id for each in self.reversals}
        return [each for each in self.payments if each.pk in doubted]

    @property
    def party_count(self) -> int:
        return len({each.claim.party_id for each in self.payments})

    @property
    def principal(self) -> Decimal:
        return sum((each.principal for each in self.payments), ZERO)

    @property
    def amount(self) -> Decimal:
        return sum((each.amount for each in self.payments), ZERO)

    @property
    def interest(self) -> Decimal:
        return self.amount - self.principal

    @property
    def fingerprint(self) -> str:
        """A digest of the instructions' ids. Their figures never change, so it covers those too."""
        return digest_of_repr(sorted(each.pk for each in self.payments))

    @cached_property
    def entries(self) -> list[Entry]:
        """One net figure for each Party."""
        owed: dict[str, Decimal] = defaultdict(lambda: ZERO)
        for payment in self.payments:
            owed[payment.claim.party.code] -= payment.amount
            for party, charge in payment.charges.items():
                owed[party] += Decimal(charge)
        names = dict(self._names())
        return [
            Entry(party, names.get(party, ""), max(ZERO, net), max(ZERO, -net))
            for party, net in sorted(owed.items())
        ]

    @property
    def net_total(self) -> Decimal:
        return sum((entry.to_pay for entry in self.entries), ZERO)

    def _names(self) -> Iterator[tuple[str, str]]:
        for payment in {each.shares_id: each for each in self.payments}.values():
            yield from payment.shares.names.items()
        yield from ((each.claim.party.code, each.party_name) for each in self.payments)
