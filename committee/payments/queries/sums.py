"""Payments as sums of the Parties' awards, for the disclosure guard (COMMITTEE-11, MONEY-12).

A payer divides its charge by its share to get the sum that was shared. Interest hides nothing,
since its rates and dates are public, so a payment counts as the change in its account's awards.
A correction to interest is in proportion to the awards that bore it, and counts as a sum of those.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple, cast
from uuid import UUID

from django.db import models
from django.db.models import QuerySet

from committee.disclosure.queries import Guard, Verdict, gives_out
from committee.disclosure.rules import Audience, Figure, Sum, terms_of
from committee.payments.models import Payment, Resharing
from p232site.core.amounts import ZERO
from p232site.core.london import format_moment


class _Change(NamedTuple):
    """An account's awards, once an instruction is paid and before it."""

    after: Figure
    before: Figure
    corrects_interest: bool


@gives_out
def charged_sums(event_id: UUID) -> Iterator[Sum]:
    """Yield all that was ever approved. Even if it was then cancelled, payers may have seen it."""
    approved = Payment.objects.filter(claim__event=event_id).exclude(approved_at=None)
    changes = _changes(approved)
    together = defaultdict(list)
    rows = approved.order_by("approved_at").values_list(
        "pk", "run__number", "approved_at", "shares"
    )
    for key, run, approved_at, shares in rows:
        moment = format_moment(cast(datetime, approved_at))
        name = f"RUN-{run}" if run else f"the single payment of {moment}"
        together[name, run or key, shares].append(changes[str(key)])
    for (name, *_), shared in together.items():
        yield from _sums(name, shared)
    for resharing in Resharing.objects.filter(event=event_id).exclude(approved_at=None):
        yield from _moved(str(resharing), resharing, changes)


def verdict_on_payments(payments: Iterable[Payment], event_id: UUID) -> Verdict:
    """Check instructions that go out together: a run's, or one alone."""
    guard, by_shares = Guard(event_id), defaultdict(list)
    chosen = {each.pk: each for each in payments}
    changes = _changes(Payment.objects.filter(pk__in=chosen))
    for key, payment in chosen.items():
        name = "this run" if payment.run_id else "this payment"
        by_shares[name, payment.shares_id].append(changes[str(key)])
    return guard.check(
        [each for (name, _), shared in by_shares.items() for each in _sums(name, shared)]
    )


def verdict_on_resharing(resharing: Resharing) -> Verdict:
    guard = Guard(resharing.event_id)
    changes = _changes(Payment.objects.filter(pk__in=resharing.moves))
    return guard.check(list(_moved("this resharing", resharing, changes)))


def _changes(payments: QuerySet[Payment]) -> dict[str, _Change]:
    rows = payments.order_by().values_list("pk", "claim__party", "principal", "brought_forward")
    totalled = rows.annotate(total=models.Sum("awards__outcome__award"))
    changes = {}
    for key, party, principal, correction, awarded in totalled:
        after = Figure(party, awarded or ZERO)
        before = Figure(party, after.amount - principal)
        changes[str(key)] = _Change(after, before, bool(correction) or not principal)
    return changes


def _moved(name: str, resharing: Resharing, changes: dict[str, _Change]) -> Iterator[Sum]:
    """Yield a sum for each set of payments that moves between the same shares."""
    alike = defaultdict(list)
    for payment, move in resharing.moves.items():
        alike[frozenset(move.items())].append(changes[payment])
    return (each for moved in alike.values() for each in _sums(name, moved))


def _sums(name: str, changes: list[_Change]) -> Iterator[Sum]:
    """Yield the awards and the corrections apart, as whoever knows the one has the other."""
    if awards := terms_of((each.after for each in changes), (each.before for each in changes)):
        yield Sum(name, Audience.PAYERS, awards)
    if corrected := terms_of(each.before for each in changes if each.corrects_interest):
        yield Sum(f"the interest corrected in {name}", Audience.PAYERS, corrected)
