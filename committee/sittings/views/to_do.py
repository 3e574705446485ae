"""The tasks that sessions add to the console's first page."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from claims.models import Appeal, Claim, ExtensionRequest
from committee.members.models import events_open_to
from committee.sittings.actions.sample import next_to_review, takes_blocks
from committee.sittings.models import Block, Item, Motion, Sitting
from committee.sittings.models.sitting import SittingQuerySet
from committee.sittings.queries.minutes import minutes_awaiting
from committee.sittings.queries.sample import items_with_sample
from p232site.accounts.models import Role, User
from p232site.console.backlogs import backlog
from p232site.console.site import Task
from p232site.core.london import format_date, format_moment


def tasks_for(user: User) -> Iterator[Task]:
    if Role.SECRETARIAT in user.roles:
        yield from _sittings_ahead(user)
        yield from _unlisted_requests(user)
        yield from _unlisted_appeals(user)
    elif Role.COMMITTEE in user.roles:
        yield from _sittings_ahead(user)
        yield from _reviews(user)
        yield from _votes(user)
        yield from _minutes(user)


@backlog(Sitting.objects.filter(closed_at=None))
def _sittings_ahead(sittings: SittingQuerySet, user: User) -> Iterator[Task]:
    for sitting in sittings.visible_to(user, timezone.now()).reverse():
        verb = "Go to the open session of" if sitting.is_open else "Prepare for the session of"
        yield Task(f"{verb} {format_moment(sitting.starts_at)}", sitting.get_absolute_url())


@backlog(
    ExtensionRequest.objects.pending().exclude(agenda_items__in=Item.objects.still_to_be_heard())
)
def _unlisted_requests(requests: QuerySet[ExtensionRequest], user: User) -> Iterator[Task]:
    if count := requests.filter(event__in=events_open_to(user)).count():
        text = f"Put {count:,} request{'s' * (count > 1)} for more time on an agenda"
        yield Task(text, reverse("console:sessions"))


@backlog(Appeal.objects.pending().exclude(claim__agenda_items__in=Item.objects.still_to_be_heard()))
def _unlisted_appeals(appeals: QuerySet[Appeal], user: User) -> Iterator[Task]:
    if count := appeals.filter(Claim.objects.reviewable_by(user).has("claim")).count():
        text = f"Put {count:,} appeal{'s' * (count > 1)} on an agenda"
        yield Task(text, reverse("console:sessions"))


@backlog(items_with_sample())
def _reviews(items: QuerySet[Item], user: User) -> Iterator[Task]:
    now = timezone.now()
    for sitting in Sitting.objects.filter(pk__in=items.values("sitting")).visible_to(user, now):
        if takes_blocks(sitting) and next_to_review(sitting, user, now):
            text = f"Review claims before the block of {format_date(sitting.starts_at)}"
            yield Task(text, reverse("console:sample", args=[sitting.pk]))


@backlog(Motion.objects.filter(state=Motion.State.OPEN))
def _votes(motions: QuerySet[Motion], user: User) -> Iterator[Task]:
    items = Item.objects.visible_to(user, timezone.now())
    unvoted = motions.filter(item__in=items).exclude(votes__person=user)
    for block in Block.objects.filter(pk__in=unvoted.values("block")):
        yield Task("Vote on the block of claims", block.get_absolute_url())
    for motion in unvoted.filter(block=None).select_related("item__party"):
        yield Task(f"Vote on the motion about {motion.item.title}", motion.item.get_absolute_url())


@backlog(Item.objects.with_minutes_to_approve())
def _minutes(items: QuerySet[Item], user: User) -> Iterator[Task]:
    now = timezone.now()
    seats = user.appointments.in_force(now).voting()
    for seat in seats.filter(committee__in=items.values("sitting__committee")):
        awaiting = minutes_awaiting(seat.committee, user, now)
        for sitting in dict.fromkeys(item.sitting for item in awaiting):
            url = reverse("console:minutes", args=[sitting.pk])
            yield Task(f"Approve the minutes of {format_date(sitting.starts_at)}", url)
