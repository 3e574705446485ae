"""Record the Authority's guidance and cost exclusions. The secretariat may do so on its behalf."""

from datetime import date, datetime
from uuid import UUID

from django.shortcuts import get_object_or_404

from committee.casework.models import Guidance
from committee.casework.models.headings import cost_headings
from committee.casework.queries.access import claims_read_by, guidance_open_to
from committee.casework.signals import guidance_changed
from committee.members.models import events_open_to
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import london_date

RECORDERS = (Role.AUTHORITY, Role.SECRETARIAT)


@change
def record_guidance(
    *,
    event_id: UUID,
    claim_id: UUID | None = None,
    kind: str,
    heading: str = "",
    reference: str,
    text: str,
    given_on: date,
    by: User,
    now: datetime,
) -> Guidance:
    """Record guidance on one claim or, with no `claim_id`, on every claim for the event.

    `heading` names a cost heading that is wholly excluded. For Fuel Security the Authority can only
    guide (G5.7), so an exclusion is stored as guidance.
    """
    require_role(by, *RECORDERS)
    event = get_object_or_404(events_open_to(by), pk=event_id)
    claims = claims_read_by(by).filter(event=event)
    if given_on > london_date(now):
        raise Refused("The date that the Authority gave it cannot be in the future.")
    if heading and kind != Guidance.Kind.EXCLUSION:
        raise Refused("Only a direction to exclude costs can name a heading to exclude.")
    if heading and heading not in cost_headings(black_start=event.is_black_start):
        raise Refused(f"Claims for {event} have no such heading.")
    guidance, is_new = Guidance.objects.get_or_create(
        event=event,
        claim=get_object_or_404(claims, pk=claim_id) if claim_id else None,
        kind=Guidance.Kind(kind) if event.is_black_start else Guidance.Kind.GUIDANCE,
        heading=heading,
        reference=reference,
        text=text,
        given_on=given_on,
        withdrawn_at=None,
        defaults={"recorded_by": by, "recorded_at": now},
    )
    if is_new:
        _record("guidance.recorded", guidance, by, now)
    return guidance


@change
def withdraw_guidance(*, guidance_id: UUID, by: User, now: datetime) -> None:
    """Mark guidance as withdrawn. It stays on record, and no past determination changes."""
    require_role(by, *RECORDERS)
    guidance = get_object_or_404(guidance_open_to(by), pk=guidance_id)
    if guidance.withdrawn_at:
        raise Refused(f"{guidance} has already been withdrawn.")
    guidance.withdrawn_at = now
    guidance.save()
    _record("guidance.withdrawn", guidance, by, now)


def _record(action: str, guidance: Guidance, by: User, now: datetime) -> None:
    subject = guidance.claim or guidance.event
    trail.record(action, subject=subject, by=by, at=now, reference=guidance.reference)
    guidance_changed.send(Guidance, event=guidance.event, by=by, now=now)
