from django.db.models import Model
from django.http import HttpRequest

from p232site.accounts.queries import signed_in
from p232site.audit.actions import trail
from p232site.core.arrival import arrived_at


def record_access(request: HttpRequest, action: str, subject: Model, **details: object) -> None:
    """Write an audit entry for what the signed-in user saw or downloaded in this request."""
    trail.record(action, subject=subject, by=signed_in(request), at=arrived_at(request), **details)
