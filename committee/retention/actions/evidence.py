"""Destroy an event's evidence after its retention period. One person asks and another confirms."""

from datetime import datetime
from uuid import UUID

from committee.outreach.actions.contacts import event_for
from committee.retention.models import Keeping
from committee.retention.queries import evidence_of, obstacles_to_destroying, retention_of
from p232site.accounts.models import Role, User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.files.actions.removal import destroy_files


@change
def set_hold(*, event_id: UUID, reason: str, by: User, now: datetime) -> None:
    """Put the evidence on hold, so that it cannot be destroyed. A blank `reason` lifts the hold.

    Either change cancels any request to destroy it.
    """
    keeping = retention_of(event_for(by, event_id))
    keeping.held_because, keeping.asked_by = reason.strip(), None
    keeping.save()
    action = "event.evidence_held" if keeping.held_because else "event.evidence_hold_lifted"
    trail.record(action, subject=keeping.event, by=by, at=now, reason=keeping.held_because)


@change
def ask_to_destroy(*, event_id: UUID, by: User, now: datetime) -> None:
    keeping = _destroyable(event_id, by, now)
    keeping.asked_by = by
    keeping.save()
    trail.record("event.evidence_destruction_asked", subject=keeping.event, by=by, at=now)


@change
def confirm_destruction(*, event_id: UUID, by: User, now: datetime) -> int:
    """Destroy an event's evidence files, and return how many were destroyed.

    Signed forms, receipts, notices and figures are kept.
    """
    keeping = _destroyable(event_id, by, now)
    event, asker = keeping.event, keeping.asked_by
    if asker is None or not User.objects.with_role(Role.SECRETARIAT).contains(asker):
        raise Refused("Nobody in the secretariat is asking for this evidence to be destroyed.")
    if asker == by:
        raise Refused("You asked for this, so a colleague must confirm it.")
    count = destroy_files(evidence_of(event), by=by, now=now)
    keeping.destroyed_at, keeping.asked_by = now, None
    keeping.save()
    details = {"asked_by": asker.pk}
    trail.record("event.evidence_destroyed", subject=event, by=by, at=now, files=count, **details)
    claims = [(claim, details) for claim in event.claims.lodged()]
    trail.record_each("claim.evidence_destroyed", claims, by=by, at=now)
    return count


def _destroyable(event_id: UUID, by: User, now: datetime) -> Keeping:
    event = event_for(by, event_id)
    if obstacles := list(obstacles_to_destroying(event, by, now)):
        raise Refused(*obstacles)
    return retention_of(event)
