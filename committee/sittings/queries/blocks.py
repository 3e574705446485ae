"""Which claims can be moved as a block, and which of its motions a reader sees (COMMITTEE-10)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from uuid import UUID

from django.db.models import QuerySet

from claims.models import Claim, State
from committee.casework.queries.unread import claims_with_unread_answers
from committee.decisions.queries.proposals import Proposal
from committee.sittings.models import Block, Item, Motion, Sitting
from committee.sittings.queries.sample import Sampling, samplings_of
from p232site.accounts.models import User

_TO_BE_HEARD_ALONE = (Motion.State.TAKEN_OUT, Motion.State.LOST)


@dataclass(frozen=True)
class Candidate:
    item: Item
    claim: Claim
    proposal: Proposal
    objection: str
    sampling: Sampling = field(default_factory=Sampling)

    def __str__(self) -> str:
        return self.claim.reference

    @property
    def key(self) -> str:
        """The form value: the claim's reference and the fingerprint of the assessment shown."""
        return f"{self.claim}:{self.proposal.fingerprint}"

    @property
    def awaits_review(self) -> bool:
        return self.sampling.awaits_review and not self.objection


def undecided_in(
    sitting: Sitting, by: User, at: datetime, *, only_sample: bool = False
) -> Iterator[tuple[Item, Claim]]:
    items = sitting.items.visible_to(by, at).filter(deferred=False)
    rows = Item.claims.through.objects.filter(item__in=items, claim__state=State.UNDER_REVIEW)
    if only_sample:
        rows = rows.filter(claim__draw__is_chosen=True)
    rows = rows.select_related("item", "claim__party", "claim__event", "claim__schedule")
    for row in rows.order_by("claim__party__name", "claim__position"):
        yield row.item, row.claim


def candidates_from(
    pairs: Sequence[tuple[Item, Claim]],
    proposals: Mapping[UUID, Proposal],
    *,
    require_read: bool = False,
) -> list[Candidate]:
    """Say whether each claim can go in a block. The pages also require its answers to be read."""
    unread = claims_with_unread_answers([claim.pk for _, claim in pairs] if require_read else [])
    motions = Motion.objects.filter(item__in=[item for item, _ in pairs])
    states = set(motions.values_list("item", "claim", "state"))
    busy = {item for item, _, state in states if state == Motion.State.OPEN}
    digests = {key: proposal.facts_seen for key, proposal in proposals.items()}
    samplings = samplings_of([claim for _, claim in pairs], digests)
    candidates = []
    for item, claim in pairs:
        objections = list(proposals[claim.pk].objections_to_block)
        if claim.pk in unread:
            objections.append("Nobody has read an answer, or advice, that has come.")
        if item.pk in busy:
            objections.append("A motion is open on its item.")
        if any((item.pk, claim.pk, state) in states for state in _TO_BE_HEARD_ALONE):
            objections.append("It has been taken out of a block, or voted down, in this session.")
        sampling = samplings[claim.pk]
        if sampling.review and sampling.review.hear_alone:
            objections.append(f"{sampling.review.reviewer} asked for it to be heard by itself.")
        objection = " ".join(objections)
        candidates.append(Candidate(item, claim, proposals[claim.pk], objection, sampling))
    return candidates


def open_in_blocks() -> QuerySet[Motion]:
    return Motion.objects.filter(state=Motion.State.OPEN, block__isnull=False)


def motions_in(block: Block, reader: User, at: datetime) -> QuerySet[Motion]:
    motions = block.motions.filter(item__in=Item.objects.visible_to(reader, at))
    motions = motions.select_related("claim__party", "review__reviewer")
    return motions.order_by("claim__party__name", "claim__position")
