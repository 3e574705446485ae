"""Correct an event. A preview makes the correction and rolls it back, so the two cannot differ."""

from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from django.db import transaction

from claims.actions.deadlines import note_as_notified
from claims.models import State
from claims.schedules.actions.price_changes import refresh_schedule
from committee.corrections.queries import (
    Effects,
    Snapshot,
    claims_with_moved_periods,
    effects_between,
)
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.digests import digest_of_repr
from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod
from p232site.market.actions.events import save_dates, set_start
from p232site.market.actions.notices import announce
from p232site.market.models import Event


@dataclass(frozen=True)
class Correction:
    """The event as it should have been recorded."""

    name: str
    edition: str
    began_at: datetime
    reason: str
    kind: str = Event.Kind.FUEL_SECURITY
    suspended_at: datetime | None = None
    ends_at: datetime | None = None


class PreviewOutdated(Refused):
    pass


@change
def preview_correction(
    *, event_id: UUID, correction: Correction, by: User, now: datetime
) -> Effects:
    with transaction.atomic():
        event, effects = _correct(event_id, correction, by, now)
        transaction.set_rollback(True)
    trail.record(
        "event.correction_previewed", subject=event, by=by, at=now, changes=effects.changes
    )
    listed = [(claim, {"event": event.pk}) for claim, _ in effects.claims]
    trail.record_each("claim.listed_in_correction_preview", listed, by=by, at=now)
    return effects


@change
def correct_event(
    *, event_id: UUID, correction: Correction, previewed: str, by: User, now: datetime
) -> Event:
    """Correct the event, unless its effects differ from the `previewed` fingerprint."""
    event, effects = _correct(event_id, correction, by, now)
    if fingerprint(effects) != previewed:
        raise PreviewOutdated(
            "The effects have changed since you saw them. Check them again before you confirm."
        )
    for claim, sentences in effects.claims:
        trail.record("claim.event_corrected", subject=claim, by=by, at=now, effects=sentences)
    lines = [f"{what}: {after} (was {before})." for what, before, after in effects.changes]
    announce(event, "Event corrected", "\n".join([*lines, f"Reason: {correction.reason}"]), now=now)
    return event


def compare(before: Snapshot, after: Snapshot) -> Effects:
    """Return a correction's effects, valuing again the claims whose periods it moves."""
    for claim in claims_with_moved_periods(before, after):
        refresh_schedule(claim)
    return effects_between(before, after)


def fingerprint(effects: Effects) -> str:
    return digest_of_repr(effects)


def _correct(
    event_id: UUID, correction: Correction, by: User, now: datetime
) -> tuple[Event, Effects]:
    require_role(by, Role.SECRETARIAT)
    event = Event.objects.get(pk=event_id)
    if event.instructions.filter(lead_party__memberships__user=by).exists():
        raise Refused(
            "You belong to a Party instructed in this event. A colleague must correct it."
        )
    before = Snapshot(event, by)
    # Parties' own pages have shown these deadlines, so they count as notified (TIME-2).
    for window in {window.stage: window for window in before.deadlines}.values():
        note_as_notified(window, now)
    _apply(event, correction, now)
    save_dates(event, "event.corrected", by=by, now=now, was=before.facts, reason=correction.reason)
    effects = compare(before, Snapshot(event, by))
    if not effects.changes:
        raise Refused("That is what is already recorded.")
    return event, effects


def _apply(event: Event, correction: Correction, now: datetime) -> None:
    if (correction.kind in Event.SHUTDOWNS) != event.is_black_start:
        raise Refused("A shutdown cannot become a Fuel Security event, nor the other way round.")
    if correction.edition != event.edition and event.claims.exclude(state=State.DRAFT).exists():
        raise Refused("The edition cannot change once a claim has been lodged under it.")
    if (correction.ends_at is None) != (event.ends_at is None):
        raise Refused("A correction can move an event's end, but not record or remove it.")
    if correction.suspended_at and correction.suspended_at > now:
        raise Refused("The market cannot have been suspended at a time still to come.")
    event.name, event.edition = correction.name, correction.edition
    event.kind = correction.kind if event.is_black_start else event.kind
    suspended_at = correction.suspended_at if event.is_partial else None
    event.suspended_from = SettlementPeriod.containing(suspended_at).start if suspended_at else None
    if correction.ends_at:
        event.ends_at = SettlementPeriod.last_before(correction.ends_at).end
    set_start(event, correction.began_at, now)
