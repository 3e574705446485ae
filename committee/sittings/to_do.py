"""What sessions put on the console's first page."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils import timezone

from committee.sittings.actions.minutes import minutes_to_approve
from committee.sittings.models import Item, Motion, Sitting
from p232site.accounts.models import Role, User
from p232site.console.site import Task
from p232site.core.london import format_date, format_moment


def tasks_for(user: User) -> Iterator[Task]:
    if not user.roles & {Role.SECRETARIAT, Role.COMMITTEE}:
        return
    now = timezone.now()
    sittings = Sitting.objects.visible_to(user, now).order_by("starts_at")
    for sitting in sittings.filter(closed_at=None):
        when = f"Prepare for the session on {format_moment(sitting.starts_at)}"
        yield Task(
            "Go to the open session" if sitting.is_open else when, sitting.get_absolute_url()
        )
    if Role.SECRETARIAT in user.roles:
        return
    items = Item.objects.visible_to(user, now)
    motions = Motion.objects.filter(item__in=items, state=Motion.State.OPEN)
    for motion in motions.exclude(votes__person=user).select_related("item__party"):
        yield Task(f"Vote on the motion about {motion.item.title}", motion.item.get_absolute_url())
    held = sittings.exclude(opened_at=None).exclude(closed_at=None)
    for sitting in held.filter(pk__in=items.filter(approved_at=None).values("sitting")):
        if minutes_to_approve(sitting, user, now):
            url = reverse("console:minutes", args=[sitting.pk])
            yield Task(f"Approve the minutes of {format_date(sitting.starts_at)}", url)
