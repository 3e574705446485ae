"""Remove an event recorded in error, whose periods would otherwise be left out of later prices."""

from datetime import datetime
from uuid import UUID

from django.db.models import ProtectedError
from django.shortcuts import get_object_or_404

from claims.models import NotifiedDeadline
from committee.corrections.queries import describe
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.jobs.actions.mail import queue_mail
from p232site.market.actions.notices import audience
from p232site.market.models import Event


@change
def remove_event(*, event_id: UUID, reason: str, by: User, now: datetime) -> None:
    """Delete an event that nothing depends on. The audit record keeps its dates and notices."""
    require_role(by, Role.SECRETARIAT)
    event = get_object_or_404(Event, pk=event_id)
    if event.instructions.exists() or event.directions.exists():
        raise Refused("Remove its instructions and directions first, if they too are in error.")
    if event.single_prices.approved().exists():
        raise Refused("The Authority has approved a price for it, so it cannot be removed.")
    notices = list(event.notices.values("issued_at", "title", "text"))
    details = {"was": describe(event), "notices": notices, "reason": reason}
    trail.record("event.removed", subject=event, by=by, at=now, **details)
    context = {"event": event, "reason": reason}
    queue_mail("event_removed", to=audience(), key=f"event-removed:{event.pk}", context=context)
    try:
        NotifiedDeadline.objects.filter(event=event).delete()
        event.notices.all().delete()
        event.demand_readings.all().delete()
        event.single_prices.all().delete()
        event.delete()
    except ProtectedError as error:
        raise Refused(f"{event} cannot be removed: other records now rest on it.") from error
