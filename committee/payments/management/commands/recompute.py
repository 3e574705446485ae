from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from django.db.models import QuerySet

from committee.decisions.models import Decision
from committee.payments.models import Payment, Resharing
from committee.payments.queries.past_faults import past_faults
from committee.payments.queries.verification import (
    differences_in_decision,
    differences_in_payment,
    differences_in_resharing,
)
from p232site.core.commands import Command as BaseCommand
from p232site.core.errors import Refused
from pricing.imbalance.models import SinglePrice
from pricing.imbalance.queries.verification import check_price

_Record = TypeVar("_Record")


class Command(BaseCommand):
    help = (
        "Work out every approved price, determination and payment instruction again, from the "
        "inputs that it kept, and report any difference. Also list awards and payments that "
        "today's rules would have stopped. Changes nothing."
    )

    def handle(self, *args: Any, **options: Any) -> str:
        prices = SinglePrice.objects.approved()
        decisions = Decision.objects.exclude(allowed=None).select_related("claim", "outcome")
        payments = Payment.objects.select_related("claim").order_by("prepared_at")
        differences = [
            *_differences(prices, check_price),
            *_differences(decisions.iterator(), differences_in_decision),
            *_differences(payments.iterator(), differences_in_payment),
            *_differences(Resharing.objects.all(), differences_in_resharing),
        ]
        checked: dict[str, QuerySet[Any]] = {
            "prices": prices,
            "determinations": decisions,
            "instructions": payments,
        }
        counts = ", ".join(f"{name}: {records.count():,}" for name, records in checked.items())
        if differences:
            raise Refused(f"Some figures differ ({counts}).", *differences)
        verdict = f"No differences ({counts})."
        if found := list(past_faults()):
            return "\n".join(
                [verdict, "Today's rules would have stopped these, or hold them now:", *found]
            )
        return verdict


def _differences(
    records: Iterable[_Record], check: Callable[[_Record], Iterable[str]]
) -> Iterator[str]:
    for record in records:
        try:
            yield from (f"{record}: {difference.rstrip('.')}." for difference in check(record))
        except (ArithmeticError, LookupError, Refused, TypeError, ValueError) as error:
            yield f"{record}: its inputs can no longer be read ({type(error).__name__}: {error})."
