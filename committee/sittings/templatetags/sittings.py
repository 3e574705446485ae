"""A tag for a claim's review page, which is in `casework` and so cannot import this app."""

from typing import Any

from django import template
from django.http import HttpRequest

from claims.models import Claim
from committee.members.queries import committees_of
from committee.sittings.actions.sample import digests_of
from committee.sittings.queries.sample import item_to_review, samplings_of
from p232site.accounts.queries import signed_in
from p232site.core.arrival import arrived_at

register = template.Library()


@register.simple_tag
def sample_review(request: HttpRequest, claim: Claim) -> dict[str, Any] | None:
    """Return what the review control shows, or None unless the claim is in a block's sample."""
    reader, now = signed_in(request), arrived_at(request)
    if (item := item_to_review(claim, reader, now)) is None:
        return None
    digests = digests_of(claim)
    return {
        "sitting_id": item.sitting_id,
        "sampling": samplings_of([claim], {claim.pk: digests})[claim.pk],
        "seen": " ".join(f"{part}:{digest}" for part, digest in digests.items()),
        "may_review": item.sitting.committee_id in committees_of(reader, now),
    }
