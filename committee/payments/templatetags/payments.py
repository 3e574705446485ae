"""Tags for the Party's pages, which are in `claims` and so cannot import this app."""

from collections.abc import Iterable

from django import template

from claims.models import Claim, Outcome
from claims.queries.entitlements import Entitlement
from committee.payments.models import Payment

register = template.Library()


@register.simple_tag
def payments_under(entitlements: Iterable[Entitlement]) -> list[Payment]:
    """Return the approved and paid instructions on these entitlements' claims."""
    claims = [claim for entitlement in entitlements for claim in entitlement.claims]
    payments = Payment.objects.filter(claim__in=claims).instructed()
    return list(payments.only("claim", "status", "amount", "due_on", "paid_on"))


@register.simple_tag
def payments_on_account_of(claim: Claim) -> list[Payment]:
    """Return the account's approved and paid instructions. One can settle several claims."""
    return list(Payment.objects.on_account_of(claim).instructed().select_related("claim"))


@register.simple_tag
def is_paid(outcome: Outcome) -> bool:
    """Whether a payment that has been made took this outcome's award into account."""
    if Payment.objects.filter(status=Payment.Status.PAID, awards__outcome=outcome).exists():
        return True
    earlier = outcome.replaces  # A decision that repeats an award needs no payment of its own.
    return earlier is not None and earlier.award == outcome.award and is_paid(earlier)
