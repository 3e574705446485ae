"""Telling all Parties what has happened in an event (G3.1.2, G4.2.3)."""

from datetime import datetime
from uuid import UUID

from django.conf import settings
from django.template.defaultfilters import pluralize

from p232site.accounts.models import Membership, Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_moment
from p232site.core.periods import SettlementPeriod
from p232site.jobs.actions.mail import queue_mail
from p232site.market.models import Event, EventNotice, Instruction, Party

SUSPENSION_EFFECTS = (
    "While it is suspended (G3.2.1), the balancing mechanism and the notification of contract "
    "volumes stop, Section Q8 does not apply, and one imbalance price applies. Every Trading "
    "Party’s Credit Assessment and Metered Energy Indebtedness is zero, and so is its Actual "
    "Energy Indebtedness for each day that the suspension touches (G3.2.1A)."
)


@change
def give_notice(*, event_id: UUID, title: str, text: str, by: User, now: datetime) -> None:
    """Publish the secretariat's own notice (EVENT-9), unless it repeats the latest one."""
    require_role(by, Role.SECRETARIAT)
    event = Event.objects.get(pk=event_id)
    if not (title.strip() and text.strip()):
        raise Refused("A notice needs a title and some words.")
    if event.notices.values_list("title", "text").first() != (title, text):
        announce(event, title, text, now=now)
        trail.record("event.notice_given", subject=event, by=by, at=now, title=title, text=text)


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


def recipients_message(event: Event | None) -> str:
    """Say how many Parties are being mailed, and how many instructed ones have no account."""
    people = Membership.objects.filter(user__is_active=True)
    parties = people.values("party").distinct().count()
    told = f"We are emailing the people of {parties:,} Part{pluralize(parties, 'y,ies')}."
    if not parties:
        told = "No Party has an account, so none is being emailed."
    instructed = Party.objects.filter(
        pk__in=Instruction.objects.filter(event=event).values("lead_party")
    )
    if unreached := instructed.exclude(pk__in=people.values("party")).count():
        verb = pluralize(unreached, "has,have")
        told += (
            f" {unreached:,} instructed Part{pluralize(unreached, 'y,ies')} {verb} no account and "
            f"{verb} not been told: see the event’s Parties tab."
        )
    return told


def describe_period(period: SettlementPeriod) -> str:
    return f"Settlement Period {period.number}, which starts on {format_moment(period.start)}"
