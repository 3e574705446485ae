"""Who counts for each item of a session (COMMITTEE-3, 4)."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from uuid import UUID

from django.conf import settings

from committee.members.access import voting_members
from committee.members.models import Capacity
from committee.sittings.models import Item, Sitting
from p232site.accounts.models import User


@dataclass
class Quorum:
    """`entitled` may take part in the item, and `present` are those of them in the session."""

    entitled: list[User] = field(default_factory=list)
    present: list[User] = field(default_factory=list)
    chair: User | None = None

    @property
    def needed(self) -> int:
        return int(settings.P232_QUORUM)

    @property
    def is_met(self) -> bool:
        return len(self.present) >= self.needed

    @property
    def is_possible(self) -> bool:
        return len(self.entitled) >= self.needed

    @property
    def presiding(self) -> list[User]:
        """The chair; or, for an item that the chair has no part in, any member who has."""
        return [self.chair] if self.chair in self.present and self.chair else self.present


def quorums_of(sitting: Sitting, at: datetime) -> dict[UUID, Quorum]:
    """By the item's key. A member counts for exactly the items that they can see."""
    in_the_room = set(sitting.attendances.filter(has_left=False).values_list("person", flat=True))
    chairs = sitting.committee.appointments.in_force(at).filter(capacity=Capacity.CHAIR)
    chair_id = chairs.values_list("person", flat=True).first()
    quorums: dict[UUID, Quorum] = defaultdict(Quorum)
    for member in voting_members(sitting.committee, at):
        items = Item.objects.visible_to(member, at).filter(sitting=sitting).order_by()
        for item_id in items.values_list("pk", flat=True):
            quorum = quorums[item_id]
            quorum.entitled.append(member)
            if member.pk in in_the_room:
                quorum.present.append(member)
            if member.pk == chair_id:
                quorum.chair = member
    return quorums


def quorum_for(item: Item, at: datetime) -> Quorum:
    return quorums_of(item.sitting, at)[item.pk]
