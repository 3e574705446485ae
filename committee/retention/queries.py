"""Whether an event's evidence may be destroyed, and whether a person's name must stay."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.conf import settings
from django.db.models import ForeignObjectRel, Max, Q, QuerySet

from claims.models import UNDECIDED, Appeal, Claim
from claims.queries.deadlines import Deadlines, deadline_for_all
from claims.queries.files import files_of
from committee.outreach.models import PaperClaim
from committee.payments.models import Payment, Resharing
from committee.payments.queries.accounts import decisions_to_instruct
from committee.retention.models import Keeping
from p232site.accounts.models import User
from p232site.core.london import format_date, london_date
from p232site.files.models import StoredFile
from p232site.market.models import Event

# A foreign key to a user from these apps or fields does not mean that they signed or issued
# anything. Any other foreign key means that their name must survive erasure.
_UNSIGNED_APPS = {"account", "accounts", "admin", "api", "audit", "files", "mfa", "socialaccount"}
_UNSIGNED_FIELDS = {"created_by", "added_by", "owner", "started_by", "loaded_by", "referred_by"}


def evidence_of(event: Event) -> QuerySet[StoredFile]:
    return files_of(Claim.objects.filter(event=event), Q(event=event)).filter(destroyed_at=None)


def retention_of(event: Event) -> Keeping:
    return Keeping.objects.filter(event=event).first() or Keeping(event=event)


def kept_until(event: Event) -> date | None:
    """Return the last day of retention, counted from the last deadline, payment or state change."""
    if (deadline := deadline_for_all(event, Deadlines())) is None:
        return None
    paid = Payment.objects.filter(claim__event=event).aggregate(last=Max("paid_on"))["last"]
    moved = event.claims.aggregate(last=Max("state_changed_at"))["last"]
    last: date = max(filter(None, [deadline, paid, moved and london_date(moved)]))
    # Count from the first of the month, since the later year may have no 29 February.
    later = last.replace(day=1, year=last.year + settings.P232_EVIDENCE_YEARS)
    return later + timedelta(days=last.day - 1)


def obstacles_to_destroying(event: Event, by: User, now: datetime) -> Iterator[str]:
    if reason := retention_of(event).held_because:
        yield f"It is on hold: {reason}"
    unfinished = [
        event.claims.filter(state__in=UNDECIDED),
        PaperClaim.objects.filter(event=event, claim=None),
        Appeal.objects.pending().filter(claim__event=event),
        Payment.objects.open().filter(claim__event=event),
        event.resharings.filter(status__in=[Resharing.Status.PREPARED, Resharing.Status.APPROVED]),
        decisions_to_instruct(by).filter(claim__event=event),
    ]
    if any(records.exists() for records in unfinished):
        yield "A claim, an appeal or a payment is still open."
    if (until := kept_until(event)) is None:
        yield "The event has not ended."
    elif london_date(now) <= until:
        yield f"It must be kept until {format_date(until)}."


def is_named_on_record(person: User) -> bool:
    return any(
        link.field.model._base_manager.filter(**{link.field.name: person}).exists()
        for link in User._meta.get_fields(include_hidden=True)
        if isinstance(link, ForeignObjectRel)
        and link.field.model._meta.app_label not in _UNSIGNED_APPS
        and link.field.name not in _UNSIGNED_FIELDS
    )
