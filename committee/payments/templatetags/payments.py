"""For the Party's home page, which belongs to a package that knows nothing of payments."""

from collections.abc import Iterable

from django import template

from claims.queries.entitlements import Entitlement
from committee.payments.models import Payment

register = template.Library()


@register.simple_tag
def payments_under(entitlements: Iterable[Entitlement]) -> list[Payment]:
    """Those that the Party has been told of."""
    claims = [claim for entitlement in entitlements for claim in entitlement.claims]
    payments = Payment.objects.filter(claim__in=claims).instructed()
    return list(payments.only("claim", "status", "amount", "due_on", "paid_on"))
