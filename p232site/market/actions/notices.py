"""Telling all Parties what has happened in an event (G3.1.2, G4.2.3)."""

from datetime import datetime

from django.conf import settings

from p232site.accounts.models import User
from p232site.core.london import format_moment
from p232site.core.periods import SettlementPeriod
from p232site.jobs.actions.mail import queue_mail
from p232site.market.models import Event, EventNotice


def announce(event: Event, title: str, text: str, *, now: datetime) -> None:
    """Put a notice on the public timeline, and mail the Parties' people and the BSC Agents."""
    notice = EventNotice.objects.create(event=event, issued_at=now, title=title, text=text)
    queue_mail(
        "event_notice",
        to=audience(),
        key=f"event-notice:{notice.pk}",
        context={"notice": notice},
    )


def audience() -> list[str]:
    people = User.objects.filter(is_active=True, memberships__isnull=False)
    return [*people.values_list("email", flat=True), *settings.P232_AGENT_EMAILS]


def describe_period(period: SettlementPeriod) -> str:
    return f"Settlement Period {period.number}, which starts on {format_moment(period.start)}"
