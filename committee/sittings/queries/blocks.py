"""Which claims can be moved as a block, and which of its motions a reader sees (COMMITTEE-10)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from django.db.models import QuerySet

from claims.models import Claim, State
from committee.casework.queries.waiting import advice_awaited
from committee.decisions.queries.proposals import Proposal
from committee.sittings.models import Block, Item, Motion, Sitting
from p232site.accounts.models import User


@dataclass(frozen=True)
class Candidate:
    item: Item
    claim: Claim
    proposal: Proposal
    objection: str

    def __str__(self) -> str:
        return self.claim.reference

    @property
    def key(self) -> str:
        """The form value: the claim's reference and the fingerprint of the assessment shown."""
        return f"{self.claim}:{self.proposal.fingerprint}"


def undecided_in(sitting: Sitting, by: User, at: datetime) -> Iterator[tuple[Item, Claim]]:
    items = sitting.items.visible_to(by, at).filter(deferred=False)
    rows = Item.claims.through.objects.filter(item__in=items, claim__state=State.UNDER_REVIEW)
    rows = rows.select_related("item", "claim__party", "claim__event", "claim__schedule")
    for row in rows.order_by("claim__party__name", "claim__position"):
        yield row.item, row.claim


def candidate_from(item: Item, claim: Claim, proposal: Proposal) -> Candidate:
    return Candidate(item, claim, proposal, " ".join(_objections(item, claim, proposal)))


def _objections(item: Item, claim: Claim, proposal: Proposal) -> Iterator[str]:
    yield from proposal.obstacles
    yield from (f"{topic}." for topic in dict.fromkeys(each.topic for each in proposal.warnings))
    if (check := getattr(claim, "completeness", None)) and check.lacking:
        yield "It was checked as incomplete."
    if claim.requests.outstanding().exists() or advice_awaited().filter(claim=claim).exists():
        yield "An answer, or advice, is still awaited."
    for state, about in item.motions.values_list("state", "claim"):
        if state == Motion.State.OPEN:
            yield "A motion is open on its item."
        elif about == claim.pk and state in (Motion.State.TAKEN_OUT, Motion.State.LOST):
            yield "It has been taken out of a block, or voted down, in this session."


def motions_in(block: Block, reader: User, at: datetime) -> QuerySet[Motion]:
    motions = block.motions.filter(item__in=Item.objects.visible_to(reader, at))
    return motions.select_related("claim__party").order_by("claim__party__name", "claim__position")
