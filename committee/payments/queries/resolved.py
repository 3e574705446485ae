"""What became of the warnings on the awards that an approver is asked to pay (COMMITTEE-12)."""

from collections.abc import Iterable

from claims.models import Claim
from committee.casework.queries.resolutions import resolved_warnings
from committee.casework.rules.facts import Resolved
from committee.payments.models import Payment
from p232site.accounts.models import User


def resolved_behind(payments: Iterable[Payment], reader: User) -> dict[Claim, list[Resolved]]:
    """Return the cured and accepted warnings of each claim, among those paid, that has any."""
    paid = Payment.objects.filter(pk__in=[each.pk for each in payments]).values("awards__claim")
    claims = Claim.objects.reviewable_by(reader).filter(pk__in=paid).select_related("party")
    listed = list(claims.order_by("party__name", "position"))
    resolved = resolved_warnings(listed, reader)
    return {claim: resolved[claim.pk] for claim in listed if resolved[claim.pk]}
