"""A tag for the Party's home page, which is in `claims` and so cannot import this app."""

from collections.abc import Iterable

from django import template

from claims.queries.entitlements import Entitlement
from committee.payments.models import Payment

register = template.Library()


@register.simple_tag
def payments_under(entitlements: Iterable[Entitlement]) -> list[Payment]:
    """Return the approved and paid instructions on these entitlements' claims."""
    claims = [claim for entitlement in entitlements for claim in entitlement.claims]
    payments = Payment.objects.filter(claim__in=claims).instructed()
    return list(payments.only("claim", "status", "amount", "due_on", "paid_on"))
