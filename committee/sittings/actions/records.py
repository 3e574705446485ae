"""Loading a session's records with permission checks, and writing its audit entries."""

from datetime import datetime
from uuid import UUID

from django.core.exceptions import PermissionDenied

from committee.members.models import events_open_to
from committee.sittings.models import Item, Motion, Sitting
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.errors import Refused


def takes_no_part_in(sitting: Sitting, person: User) -> bool:
    """Return whether any item is in an event that the person must stay out of (COMMITTEE-3).

    They may not run the session, since that decides who counts in it and when its votes lapse.
    """
    return sitting.items.exclude(event__in=events_open_to(person)).exists()


def sitting_to_arrange(by: User, sitting_id: UUID) -> Sitting:
    require_role(by, Role.SECRETARIAT)
    sitting = Sitting.objects.get(pk=sitting_id)
    if sitting.closed_at:
        raise Refused("This session is over, so it can no longer be changed.")
    if takes_no_part_in(sitting, by):
        raise Refused("You act for a Party instructed in an event, so a colleague must do this.")
    return sitting


def item_for(by: User, item_id: UUID, now: datetime) -> Item:
    item = Item.objects.visible_to(by, now).filter(pk=item_id).first()
    if item is None or not by.is_active:
        raise PermissionDenied("You take no part in this item.")
    return item


def motion_for(by: User, motion_id: UUID, now: datetime) -> Motion:
    motion = Motion.objects.get(pk=motion_id)
    motion.item = item_for(by, motion.item_id, now)
    return motion


def in_secretariat(person: User) -> bool:
    return User.objects.with_role(Role.SECRETARIAT).contains(person)


def record_item(action: str, item: Item, by: User, now: datetime, **details: object) -> None:
    """Write an audit entry on each of the item's claims, or on the item if it has none."""
    for subject in item.claims.all() or [item]:
        trail.record(action, subject=subject, by=by, at=now, item=item.pk, **details)


def record_motion(action: str, motion: Motion, by: User, now: datetime, **details: object) -> None:
    if motion.claim:
        trail.record(action, subject=motion.claim, by=by, at=now, motion=motion.pk, **details)
    else:
        record_item(action, motion.item, by, now, motion=motion.pk, **details)


def audit_items_viewed(action: str, sitting: Sitting, by: User, now: datetime) -> None:
    items = sitting.items.visible_to(by, now).prefetch_related("claims")
    subjects = [(each, {"item": item.pk}) for item in items for each in item.claims.all() or [item]]
    trail.record_each(action, subjects, by=by, at=now)
