"""Which members count towards the quorum for each item of a session (COMMITTEE-3, 4)."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from uuid import UUID

from django.conf import settings
from django.db.models import QuerySet

from committee.members.models import Capacity, Committee
from committee.members.queries import voting_members
from committee.sittings.models import Attendance, Item, Motion, Sitting
from p232site.accounts.models import Role, User


@dataclass
class Quorum:
    """The members `entitled` to take part in an item, and those of them who are `present`."""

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
        """The chair if present and entitled, or else every entitled member who is present."""
        return [self.chair] if self.chair in self.present and self.chair else self.present


def quorums_among(items: QuerySet[Item], committee: Committee, at: datetime) -> dict[UUID, Quorum]:
    """Return each item's quorum, by item id. A member counts for exactly the items they can see."""
    attendances = Attendance.objects.filter(sitting__in=items.values("sitting"), has_left=False)
    in_the_room = set(attendances.values_list("sitting", "person"))
    chairs = committee.appointments.in_force(at).filter(capacity=Capacity.CHAIR)
    chair_id = chairs.values_list("person", flat=True).first()
    quorums: dict[UUID, Quorum] = defaultdict(Quorum)
    for member in voting_members(committee, at):
        theirs = (items & Item.objects.visible_to(member, at)).order_by()
        for item_id, sitting_id in theirs.values_list("pk", "sitting"):
            quorum = quorums[item_id]
            quorum.entitled.append(member)
            if (sitting_id, member.pk) in in_the_room:
                quorum.present.append(member)
            if member.pk == chair_id:
                quorum.chair = member
    return quorums


def quorum_for(item: Item, at: datetime) -> Quorum:
    return quorums_among(Item.objects.filter(pk=item.pk), item.sitting.committee, at)[item.pk]


def members_attending(sitting: Sitting) -> list[User]:
    """Return the chair and members who were in the session at any time."""
    voting = [str(capacity.label) for capacity in (Capacity.CHAIR, Capacity.MEMBER)]
    attendances = sitting.attendances.filter(capacity__in=voting).select_related("person")
    return [each.person for each in attendances]


def taking_no_part(sitting: Sitting, at: datetime) -> dict[Item, list[User]]:
    """Return, for each item, the attending members who could not take part in it and never did."""
    members = members_attending(sitting)
    quorums = quorums_among(sitting.items.all(), sitting.committee, at)
    found = {}
    for item in sitting.items.prefetch_related("motions__quorum"):
        counted = {member for motion in item.motions.all() for member in motion.quorum.all()}
        took_part = counted.union(quorums[item.pk].entitled)
        found[item] = [member for member in members if member not in took_part]
    return found


def absent_from(motion: Motion, item: Item, members: list[User]) -> list[User]:
    """Return the members entitled to take part who were not present when the vote closed."""
    if item.took_no_part is None or not motion.was_voted_on:
        return []
    counted = motion.quorum.all()
    return [m for m in members if m not in counted and str(m.pk) not in item.took_no_part]


def may_attend(sitting: Sitting, at: datetime) -> dict[User, str]:
    """Return everyone who may attend, with their capacity: the appointees and the secretariat."""
    seats = sitting.committee.appointments.in_force(at).select_related("person")
    in_order = sorted(seats, key=lambda seat: Capacity.values.index(seat.capacity))
    people = {seat.person: seat.get_capacity_display() for seat in in_order}
    for person in User.objects.with_role(Role.SECRETARIAT):
        people.setdefault(person, "Secretariat")
    return people


def yet_to_vote(motion: Motion, quorum: Quorum) -> list[User]:
    voted = set(motion.votes.values_list("person", flat=True))
    return [member for member in quorum.present if member.pk not in voted]
