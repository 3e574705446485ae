"""Where each claim stands in the review before a block (COMMITTEE-13)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from django.db.models import QuerySet

from claims.models import Claim, State
from committee.casework.queries.access import cases_for
from committee.casework.queries.caseload import grouped
from committee.casework.rules.facts import Digests, changed_parts
from committee.sittings.models import Draw, Item, Motion, Review
from p232site.accounts.models import User


@dataclass(frozen=True)
class Sampling:
    """A claim's part in the sample. `review` is the one that holds, and `lapse` why none does."""

    is_drawn: bool = False
    is_chosen: bool = False
    review: Review | None = None
    lapse: str = ""

    @property
    def awaits_review(self) -> bool:
        return self.is_chosen and self.review is None


def samplings_of(claims: Sequence[Claim], digests: Mapping[UUID, Digests]) -> dict[UUID, Sampling]:
    """Return each claim's part in the sample, given the digests of its facts as they stand."""
    drawn = dict(Draw.objects.filter(claim__in=claims).values_list("claim", "is_chosen"))
    chosen = [key for key, is_chosen in drawn.items() if is_chosen]
    reviews = list(Review.objects.filter(claim__in=chosen).select_related("reviewer"))
    open_to = {
        member: set(cases_for(member).filter(pk__in=chosen).values_list("pk", flat=True))
        for member in {each.reviewer for each in reviews}
    }

    def lapse(review: Review, claim: Claim) -> str:
        if claim.pk not in open_to[review.reviewer]:
            return f"{review.reviewer} reviewed it, but has since ceased to take part in it."
        if review.reviewed_at < claim.state_changed_at:
            return f"It has been reopened since {review.reviewer} reviewed it."
        changed = "; ".join(changed_parts(review.facts_seen, digests[claim.pk]))
        return changed and f"Changed since {review.reviewer} reviewed it: {changed}."

    by_claim, samplings = grouped(reviews, lambda each: each.claim_id), {}
    for claim in claims:
        own = by_claim[claim.pk]
        # Each member's latest review counts, and one that asks for a hearing outweighs the rest.
        latest = {each.reviewer_id: each for each in own}.values()
        holding = [each for each in latest if not lapse(each, claim)]
        review = max(holding, key=lambda each: each.hear_alone, default=None)
        why = lapse(own[-1], claim) if own and not review else ""
        samplings[claim.pk] = Sampling(claim.pk in drawn, claim.pk in chosen, review, why)
    return samplings


def items_with_sample() -> QuerySet[Item]:
    """Return the items still to be heard that have an undecided claim from the sample."""
    items = Item.objects.still_to_be_heard().exclude(motions__state=Motion.State.OPEN)
    return items.filter(claims__draw__is_chosen=True, claims__state=State.UNDER_REVIEW)


def item_to_review(claim: Claim, reader: User, at: datetime) -> Item | None:
    """Return the claim's item, if it is in the sample and has yet to be heard or moved."""
    if claim.state != State.UNDER_REVIEW or not Draw.objects.filter(claim=claim, is_chosen=True):
        return None
    items = items_with_sample() & Item.objects.visible_to(reader, at)
    return items.filter(claims=claim, sitting__committee__parent=None).first()
