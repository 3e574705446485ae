"""A session's agenda as the chair works through it: what is still to be decided comes first."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple, Self
from uuid import UUID

from claims.models import Claim, ExtensionRequest, State
from committee.decisions.queries.proposals import Proposal
from committee.sittings.models import Item, Motion, Sitting
from committee.sittings.queries.quorum import Quorum
from p232site.accounts.models import User


class Case(NamedTuple):
    """A claim on the agenda, with its award as assessed or moved, and its warnings' topics."""

    claim: Claim
    award: Decimal | None = None
    warnings: Sequence[str] = ()
    is_ready: bool = True


@dataclass(frozen=True)
class AgendaRow:
    item: Item
    quorum: Quorum
    cases: list[Case]
    is_undecided: bool

    @classmethod
    def of(
        cls, item: Item, quorum: Quorum, proposals: Mapping[UUID, Proposal], *, is_undecided: bool
    ) -> Self:
        cases = [_case_of(item, claim, proposals.get(claim.pk)) for claim in item.claims.all()]
        return cls(item, quorum, cases, is_undecided)


def _case_of(item: Item, claim: Claim, proposal: Proposal | None) -> Case:
    if proposal:
        topics = list(dict.fromkeys(check.topic for check in proposal.warnings))
        award = proposal.award if proposal.findings.reasons or proposal.findings.steps else None
        return Case(claim, award, topics, is_ready=not proposal.obstacles)
    live = (Motion.State.OPEN, Motion.State.CARRIED)
    moved = [m.award for m in item.motions.all() if m.claim_id == claim.pk and m.state in live]
    return Case(claim, moved[-1] if moved else None)


def still_to_decide(sitting: Sitting, items: Iterable[Item]) -> list[Item]:
    """Return the items with business left. Prefetch their claims, requests and motions."""
    if sitting.closed_at:
        return []
    requests = ExtensionRequest.objects.pending().filter(agenda_items__sitting=sitting)
    pending = set(requests.values_list("pk", flat=True))
    return [item for item in items if _has_business(item, pending)]


def next_item(sitting: Sitting, reader: User, at: datetime, after: Item) -> Item | None:
    """Return the next item to hear by itself, going back to the top after the last."""
    visible = sitting.items.visible_to(reader, at).select_related("party")
    items = list(visible.prefetch_related("claims", "requests", "motions"))
    place = items.index(after) if after in items else -1
    undecided = still_to_decide(sitting, items[place + 1 :] + items[: max(place, 0)])
    return next((item for item in undecided if not is_in_open_block(item)), None)


def is_in_open_block(item: Item) -> bool:
    return bool(item.open_motion and item.open_motion.block_id)


def _has_business(item: Item, pending: Collection[UUID]) -> bool:
    if item.deferred:
        return False
    states = {claim.state for claim in item.claims.all()}
    requests = {request.pk for request in item.requests.all()}
    if item.open_motion or State.UNDER_REVIEW in states or requests.intersection(pending):
        return True
    # What is left is an appeal, a reopening or a deadline, which is done once there is a vote.
    is_moot = bool(requests) or states == {State.WITHDRAWN}
    return not (is_moot or any(motion.was_voted_on for motion in item.motions.all()))
