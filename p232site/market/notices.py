"""Telling all Parties what has happened in an event (G3.1.2, G4.2.3)."""

from collections.abc import Iterable
from datetime import datetime

from p232site.accounts.models import User
from p232site.core.london import format_moment
from p232site.jobs.mail import queue_mail
from p232site.market.models import Event, EventNotice
from p232site.market.periods import SettlementPeriod


def announce(
    event: Event, title: str, text: str, *, now: datetime, also_to: Iterable[str] = ()
) -> None:
    """Put a notice on the public timeline, and mail its title to everyone who acts for a Party."""
    notice = EventNotice.objects.create(event=event, issued_at=now, title=title, text=text)
    people = User.objects.filter(is_active=True, memberships__isnull=False)
    queue_mail(
        "event_notice",
        to=[*people.values_list("email", flat=True), *also_to],
        key=f"event-notice:{notice.pk}",
        context={"notice": notice},
    )


def describe_period(period: SettlementPeriod) -> str:
    return f"Settlement Period {period.number}, which starts on {format_moment(period.start)}"
