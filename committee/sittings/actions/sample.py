"""Drawing the sample for a block, and reviewing the claims in it (COMMITTEE-13)."""

from collections.abc import Collection, Sequence
from datetime import datetime
from random import SystemRandom
from uuid import UUID

from django.shortcuts import get_object_or_404

from claims.models import Claim
from committee.casework.actions.assessments import current_caseload
from committee.casework.queries.access import case_for, require_vote
from committee.casework.queries.facts import facts_in
from committee.casework.rules.facts import Digests, changed_parts
from committee.decisions.actions.proposals import proposals_for
from committee.members.queries import voting_members
from committee.sittings.models import Draw, Item, Review, Sitting
from committee.sittings.queries.blocks import Candidate, candidates_from, undecided_in
from committee.sittings.queries.sample import item_to_review
from committee.sittings.rules.sample import choose_sample
from p232site.accounts.models import Role, User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.digests import digest_of_repr
from p232site.core.errors import Refused


def candidates_in(
    sitting: Sitting, by: User, now: datetime, *, require_read: bool = False
) -> list[Candidate]:
    """Say of each undecided claim on this person's agenda whether it can go in a block."""
    pairs = list(undecided_in(sitting, by, now))
    proposals = proposals_for((claim for _, claim in pairs), by)
    return candidates_from(pairs, proposals, require_read=require_read)


def draw_sample(*, sitting_id: UUID, by: User, now: datetime) -> None:
    """Draw among the claims that could go in a block and have not been in a draw before."""
    sitting = get_object_or_404(Sitting.objects.visible_to(by, now), pk=sitting_id)
    candidates = candidates_in(sitting, by, now, require_read=True)
    if not (ready := [each for each in candidates if not each.objection]):
        raise Refused("No claim on the agenda can go in a block, so there is nothing to draw.")
    draw_among(sitting, ready, by=by, now=now)


@change
def draw_among(
    sitting: Sitting,
    ready: Sequence[Candidate],
    block: Collection[UUID] = (),
    *,
    by: User,
    now: datetime,
) -> set[UUID]:
    """Add to the sample, and return all of it. `block` has the claims about to be moved, if any.

    Each member's own ten largest are chosen too. Otherwise, one who found their tenth largest
    unchosen would know that a larger claim was hidden from them.
    """
    if not takes_blocks(sitting):
        raise Refused("No block can be put in this session.")
    claims = {each.claim.pk: each.claim for each in ready}
    sizes = {each.claim.pk: max(each.proposal.claimed, each.proposal.award) for each in ready}
    blocks = [claims, block]
    for member in voting_members(sitting.committee, now):
        items = set(sitting.items.visible_to(member, now).values_list("pk", flat=True))
        blocks.append([each.claim.pk for each in ready if each.item.pk in items])
    before = dict(Draw.objects.filter(claim__in=claims).values_list("claim", "is_chosen"))
    chosen = choose_sample(sizes, blocks, before, SystemRandom())
    chosen.update(key for key, was_chosen in before.items() if was_chosen)
    changed = [key for key in claims if before.get(key) != (key in chosen)]
    Draw.objects.bulk_create(
        [Draw(claim_id=key, is_chosen=key in chosen, drawn_at=now) for key in changed],
        update_conflicts=True,
        unique_fields=["claim"],
        update_fields=["is_chosen"],
    )
    entries = [(claims[key], {"chosen": key in chosen}) for key in changed]
    trail.record_each("claim.entered_in_draw", entries, by=by, at=now)
    return chosen


def takes_blocks(sitting: Sitting) -> bool:
    return sitting.committee.decides and not sitting.closed_at


@change
def review_claim(
    *, claim_id: UUID, seen: Digests, hear_alone: bool = False, by: User, now: datetime
) -> Item:
    """Record a member's review of a claim in the sample, and return the claim's agenda item.

    `seen` has the digests of the facts that they were shown.
    """
    claim = case_for(by, claim_id, Role.COMMITTEE)
    require_vote(by, claim, now)
    if (item := item_to_review(claim, by, now)) is None:
        raise Refused(f"{claim} is not waiting for review. It may have been moved or decided.")
    digests = digests_of(claim)
    if changed := changed_parts({part: seen.get(part, "") for part in digests}, digests):
        raise Refused(f"Changed while you were reading: {'; '.join(changed)}. Look at it again.")
    own = claim.reviews.filter(reviewer=by, reviewed_at__gte=claim.state_changed_at).last()
    if own and (own.facts_seen, own.hear_alone) == (digests, hear_alone):
        return item  # The form was submitted twice.
    Review.objects.create(
        claim=claim,
        reviewer=by,
        number=claim.reviews.count() + 1,
        hear_alone=hear_alone,
        facts_seen=digests,
        reviewed_at=now,
    )
    trail.record("claim.reviewed", subject=claim, by=by, at=now, alone=hear_alone, facts=digests)
    return item


def digests_of(claim: Claim) -> dict[str, str]:
    return facts_in(current_caseload([claim]))[claim.pk].digests


def next_to_review(sitting: Sitting, member: User, now: datetime, after: str = "") -> Claim | None:
    """Return the member's next claim to review, following the one whose reference is `after`.

    Each member has an order of their own, which reveals no rank and lets them share the work.
    """

    def place(reference: str) -> str:
        return digest_of_repr([member.pk, reference])

    pairs = list(undecided_in(sitting, member, now, only_sample=True))
    sample = candidates_from(pairs, proposals_for(claim for _, claim in pairs))
    waiting = [each.claim for each in sample if each.awaits_review and str(each) != after]
    start = place(after) if after else ""
    return min(
        waiting, key=lambda c: (place(c.reference) < start, place(c.reference)), default=None
    )
