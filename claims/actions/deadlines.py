"""Keeping a deadline that Parties have been given from moving earlier (TIME-2)."""

from datetime import datetime

from claims.models import NotifiedDeadline
from claims.queries.claim_windows import Stage, Window
from claims.queries.deadlines import Deadlines
from p232site.core.changes import change


@change
def note_as_notified(window: Window, now: datetime) -> None:
    """Record the deadline, so that it can only move later. Does nothing until the window opens."""
    day = Deadlines().standard(window)
    if day and window.stage != Stage.INTERIM and window.has_opened(now):
        NotifiedDeadline.objects.update_or_create(
            event=window.event, stage=window.stage, defaults={"day": day}
        )
