"""What sessions put on the console's first page."""

from collections.abc import Iterator
from datetime import datetime

from django.urls import reverse
from django.utils import timezone

from claims.models import Appeal, Claim, ExtensionRequest
from committee.members.queries import events_open_to
from committee.sittings.models import Block, Item, Motion, Sitting
from committee.sittings.queries.minutes import minutes_awaiting
from p232site.accounts.models import Role, User
from p232site.console.site import Task
from p232site.core.london import format_date, format_moment


def tasks_for(user: User) -> Iterator[Task]:
    now = timezone.now()
    if Role.SECRETARIAT in user.roles:
        yield from _sittings_ahead(user, now)
        yield from _unlisted_business(user)
    elif Role.COMMITTEE in user.roles:
        yield from _sittings_ahead(user, now)
        yield from _votes_and_minutes(user, now)


def _sittings_ahead(user: User, now: datetime) -> Iterator[Task]:
    for sitting in Sitting.objects.visible_to(user, now).filter(closed_at=None).reverse():
        verb = "Go to the open session of" if sitting.is_open else "Prepare for the session of"
        yield Task(f"{verb} {format_moment(sitting.starts_at)}", sitting.get_absolute_url())


def _unlisted_business(user: User) -> Iterator[Task]:
    listed, url = Item.objects.still_to_be_heard(), reverse("console:sessions")
    requests = ExtensionRequest.objects.pending().filter(event__in=events_open_to(user))
    if count := requests.exclude(agenda_items__in=listed).count():
        yield Task(f"Put {count:,} request{'s' * (count > 1)} for more time on an agenda", url)
    appeals = Appeal.objects.pending().filter(claim__in=Claim.objects.reviewable_by(user))
    if count := appeals.exclude(claim__agenda_items__in=listed).count():
        yield Task(f"Put {count:,} appeal{'s' * (count > 1)} on an agenda", url)


def _votes_and_minutes(user: User, now: datetime) -> Iterator[Task]:
    items = Item.objects.visible_to(user, now)
    motions = Motion.objects.filter(item__in=items, state=Motion.State.OPEN)
    unvoted = motions.exclude(votes__person=user)
    for block in Block.objects.filter(pk__in=unvoted.values("block")):
        yield Task("Vote on the block of claims", block.get_absolute_url())
    for motion in unvoted.filter(block=None).select_related("item__party"):
        yield Task(f"Vote on the motion about {motion.item.title}", motion.item.get_absolute_url())
    for seat in user.appointments.in_force(now).voting().select_related("committee"):
        awaiting = minutes_awaiting(seat.committee, user, now)
        for sitting in dict.fromkeys(item.sitting for item in awaiting):
            url = reverse("console:minutes", args=[sitting.pk])
            yield Task(f"Approve the minutes of {format_date(sitting.starts_at)}", url)
