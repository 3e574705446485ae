"""A session's open votes, limited to what one reader may see."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from committee.sittings.models import Item, Motion, Sitting, Vote
from committee.sittings.queries.quorum import quorums_among
from p232site.accounts.models import User
from p232site.core.digests import digest_of_repr


@dataclass(frozen=True)
class OpenVote:
    """An open vote, on one motion or one block, with the members who have yet to vote."""

    motions: list[Motion]
    waiting: list[User]

    @property
    def motion(self) -> Motion:
        return self.motions[0]

    @property
    def url(self) -> str:
        return (self.motion.block or self.motion.item).get_absolute_url()


def open_votes_in(sitting: Sitting, reader: User, at: datetime) -> list[OpenVote]:
    """Return the session's open votes that the reader may see, latest first."""
    motions = Motion.objects.filter(
        item__in=_visible_item_ids(reader, sitting, at), state=Motion.State.OPEN
    )
    grouped: dict[UUID, list[Motion]] = defaultdict(list)
    for motion in motions.select_related("item__party", "block").order_by("-put_at"):
        grouped[motion.block_id or motion.pk].append(motion)
    if not grouped:
        return []
    quorums = quorums_among(sitting.items.all(), sitting.committee, at)
    voted = set(Vote.objects.filter(motion__in=motions).values_list("motion", "person"))

    def waiting(together: list[Motion]) -> list[User]:
        members = {
            member
            for motion in together
            for member in quorums[motion.item_id].present
            if (motion.pk, member.pk) not in voted
        }
        return sorted(members, key=lambda member: member.name)

    return [OpenVote(together, waiting(together)) for together in grouped.values()]


def _visible_item_ids(reader: User, sitting: Sitting, at: datetime) -> list[UUID]:
    """Return the visible items' ids as a list: as a subquery, the check may rerun for every row."""
    return list(sitting.items.visible_to(reader, at).order_by().values_list("pk", flat=True))


def version_of(sitting: Sitting, reader: User, at: datetime) -> str:
    """Return a digest for live pages to poll. It covers only what the reader may see."""
    items = Item.objects.filter(pk__in=_visible_item_ids(reader, sitting, at))
    motions = Motion.objects.filter(item__in=items)
    votes = Vote.objects.filter(motion__in=motions.filter(state=Motion.State.OPEN))
    facts = [
        sitting.attendances.values_list("person", "has_left"),
        items.values_list("pk", "deferred", "claims"),
        motions.values_list("pk", "state"),
        votes.values_list("motion", "person"),
        votes.filter(person=reader).values_list("motion", "choice"),
    ]
    shown = [sitting.opened_at, sitting.closed_at, *(sorted(map(repr, rows)) for rows in facts)]
    return digest_of_repr(shown)[:32]
