"""Writing and approving minutes item by item, so that a chair's conflict holds up no approval."""

from datetime import datetime
from uuid import UUID

from committee.sittings.actions.records import item_for, record_item
from committee.sittings.models import Item, Sitting
from committee.sittings.queries.minutes import fingerprint_of, minutes_to_approve
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.core.changes import change
from p232site.core.errors import Refused


@change
def write_minute(
    *, item_id: UUID, minute: str, seen: str | None = None, by: User, now: datetime
) -> Item:
    """Save an item's minute. `seen` is the fingerprint of the text that the writer started from."""
    require_role(by, Role.SECRETARIAT)
    item = item_for(by, item_id, now)
    if item.approved_at:
        raise Refused("This minute has been approved, so it is locked.")
    if not item.sitting.opened_at:
        raise Refused("The session has not been opened, so there is nothing to minute.")
    if seen and seen != fingerprint_of([item]):
        raise Refused("A colleague has just changed this minute. Saving again will replace theirs.")
    item.minute = minute
    item.save()
    record_item("minute.written", item, by, now, minute=minute)
    return item


@change
def approve_minutes(*, sitting_id: UUID, fingerprint: str, by: User, now: datetime) -> list[Item]:
    require_role(by, Role.COMMITTEE)
    items = minutes_to_approve(Sitting.objects.get(pk=sitting_id), by, now)
    if not items:
        raise Refused("There are no minutes here for you to approve.")
    if fingerprint != fingerprint_of(items):
        raise Refused("The minutes changed while you were reading them. Read them again.")
    for item in items:
        item.party_name, item.event_name = item.title, item.event.name
        item.committee_name = item.sitting.committee.name
        item.approved_by, item.approved_at = by, now
        item.save()
        record_item("minute.approved", item, by, now, minute=item.minute)
    return items
