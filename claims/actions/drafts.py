"""Starting a claim, and saving its parts without overwriting a colleague."""

import secrets
from datetime import UTC, datetime
from uuid import UUID

from django.core.exceptions import PermissionDenied

from claims.actions.deadlines import note_as_notified
from claims.actions.prefill import carry_forward
from claims.models import Claim, State
from claims.queries.amending import why_not_amended
from claims.queries.claim_windows import Stage, Window, has_anticipation, windows_under
from claims.queries.series import claims_in
from claims.schedules.actions.storage import start_schedule
from p232site.accounts.models import User
from p232site.accounts.queries import require_member
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_moment, london_date
from p232site.market.models import Direction, Instruction

# References leave out characters that are easily misread, and vowels, which could spell words.
_REFERENCE_CHARACTERS = "23456789BCDFGHJKMNPQRSTVWXYZ"


class EditConflict(Refused):
    """Someone saved this part of the draft after the form was opened."""


def entitled_window(
    event_id: UUID, party_id: int, direction_id: UUID | None, stage: str = Stage.FINAL
) -> Window:
    instructions = Instruction.objects.filter(
        event=event_id, lead_party=party_id, direction=direction_id
    )
    for window in windows_under(instructions):
        if window.stage == stage:
            return window
    if not direction_id and Direction.objects.filter(event=event_id).exists():
        raise Refused("A Fuel Security claim is made under one direction. Say which.")
    raise Refused("Only the Lead Party of an instructed BM Unit, or a directed one, can claim.")


@change
def start_claim(
    *, event_id: UUID, party_id: int, direction_id: UUID | None = None, by: User, now: datetime
) -> Claim:
    """Start form /01, or /02 under a direction. Returns the existing draft if there is one."""
    require_member(by, party_id)
    window = entitled_window(event_id, party_id, direction_id)
    event, live = window.event, claims_in(window).live()
    if draft := live.filter(state=State.DRAFT).first():
        return draft
    final = live.filter(stage=Stage.FINAL).first()
    may_add_anticipation = (
        has_anticipation(event, window.direction)
        and not live.filter(stage=Stage.ANTICIPATION).exists()
    )
    if final and not may_add_anticipation:
        raise Refused(f"{final} is already lodged for this event. Amend it from its page.")
    claim = new_draft(window, by, now)
    if window.direction and not event.has_ended(now):
        claim.stage, claim.costs_to = Stage.INTERIM, london_date(now)
    elif final:
        claim.stage = Stage.ANTICIPATION
    return _save_new_draft(claim, window, by, now)


@change
def start_amendment(*, claim_id: UUID, by: User, now: datetime) -> Claim:
    """Start a draft copy of a lodged claim, which stands until the copy is signed (CLAIM-13)."""
    lodged = claim_of(by, claim_id)
    if reason := why_not_amended(lodged, now):
        raise Refused(reason)
    window = Window.of(lodged)
    if draft := claims_in(window).filter(state=State.DRAFT).first():
        if draft.amends != lodged:
            raise Refused(
                f"Your draft {draft} is open. Put the figures right there, or discard it."
            )
        return draft
    claim = new_draft(window, by, now)
    claim.amends, claim.stage, claim.costs_to = lodged, lodged.stage, lodged.costs_to
    return _save_new_draft(claim, window, by, now)


def new_draft(window: Window, by: User, now: datetime) -> Claim:
    event, party = window.event, window.party
    kind = Claim.Kind.BLACK_START if event.is_black_start else Claim.Kind.FUEL_SECURITY
    return Claim(
        reference=_new_reference(kind, event.first_day.year),
        kind=kind,
        event=event,
        party=party,
        direction=window.direction,
        schedule=start_schedule(event=event, party=party) if event.is_black_start else None,
        created_by=by,
        created_at=now,
        state_changed_at=now,
    )


def _save_new_draft(claim: Claim, window: Window, by: User, now: datetime) -> Claim:
    claim.save()
    carry_forward(claim)
    note_as_notified(window, now)
    trail.record("claim.started", subject=claim, by=by, at=now)
    return claim


def _new_reference(kind: str, year: int) -> str:
    while True:
        code = "".join(secrets.choice(_REFERENCE_CHARACTERS) for _ in range(6))
        reference = f"{kind}-{year}-{code}"
        if not Claim.objects.filter(reference=reference).exists():
            return reference


def claim_of(user: User, claim_id: UUID) -> Claim:
    """Fetch one of the user's own claims afresh, or raise `PermissionDenied`."""
    # Join only the event: most actions need no more, and each join holds the write lock longer.
    claims = Claim.objects.owned_by(user).select_related("event")
    if (claim := claims.filter(pk=claim_id).first()) is None:
        raise PermissionDenied("Only the Lead Party's own people can do this.")
    return claim


@change
def edit_draft(
    *,
    claim_id: UUID,
    by: User,
    now: datetime,
    part: str,
    revision: int | None = None,
    only: str = "",
) -> Claim:
    """Return the draft, recording an edit to one part of it. Call it first, inside the change.

    `revision` is the `claim.revision_of(part)` that the editor saw. Leave it out only for a change
    that cannot undo anyone's work. `only` is a part within `part`, if the edit changes no other.
    """
    claim = claim_of(by, claim_id)
    require_draft(claim)
    if revision not in (None, claim.revision_of(part)):
        raise _overtaken(claim, part)
    count = claim.edits.get(only or part, {}).get("revision", 0)
    claim.edits[only or part] = {
        "revision": count + 1,
        "by": by.name,
        "at": now.astimezone(UTC).isoformat(),
    }
    claim.save(update_fields=["edits"])
    return claim


def require_draft(claim: Claim) -> None:
    if not claim.is_draft:
        raise Refused(f"{claim} has been lodged, so it can no longer be changed.")


def _overtaken(claim: Claim, part: str) -> EditConflict:
    if not (edits := claim.edits_touching(part)):
        return EditConflict("This part of the draft has not been saved yet, so its revision is 0.")
    last = max(edits, key=lambda edit: edit["at"])
    return EditConflict(
        f"{last['by']} saved this on {format_moment(datetime.fromisoformat(last['at']))}, "
        "after you opened it. Your changes have not been saved over theirs."
    )


@change
def save_statement(
    *,
    claim_id: UUID,
    statement: str,
    other_changes: str = "",
    on_behalf_of: str = "",
    revision: int | None = None,
    by: User,
    now: datetime,
) -> Claim:
    claim = edit_draft(claim_id=claim_id, by=by, now=now, part="statement", revision=revision)
    claim.statement = statement
    claim.other_changes = other_changes
    claim.on_behalf_of = on_behalf_of
    claim.save()
    trail.record("claim.statement_saved", subject=claim, by=by, at=now)
    return claim


@change
def save_evidence_time(
    *,
    claim_id: UUID,
    wants_evidence_time: bool,
    revision: int | None = None,
    by: User,
    now: datetime,
) -> Claim:
    """Save the box that asks for more time for evidence. Lodging turns it into a request."""
    claim = edit_draft(claim_id=claim_id, by=by, now=now, part="evidence_time", revision=revision)
    if not claim.evidence_may_follow:
        raise Refused("For this event the whole claim comes at once, with its evidence.")
    claim.wants_evidence_time = wants_evidence_time
    claim.save()
    trail.record("claim.evidence_time_saved", subject=claim, by=by, at=now)
    return claim


@change
def discard_draft(*, claim_id: UUID, by: User, now: datetime) -> None:
    claim = edit_draft(claim_id=claim_id, by=by, now=now, part="draft")
    trail.record("claim.discarded", subject=claim, by=by, at=now, reference=claim.reference)
    claim.evidence.all().delete()
    claim.delete()
    if claim.schedule:
        claim.schedule.delete()


@change
def save_warning_note(
    *, claim_id: UUID, key: str, sentence: str, note: str, by: User, now: datetime
) -> None:
    """Save what the Party says to the committee about the warning with this key, or clear it.

    The note holds for as long as the warning reads as `sentence`.
    """
    claim = edit_draft(claim_id=claim_id, by=by, now=now, part="notes")
    notes = claim.warning_notes | {key: note}
    claim.warning_notes = {each: text for each, text in notes.items() if text}
    noted = claim.warnings_noted | {key: sentence}
    claim.warnings_noted = {each: text for each, text in noted.items() if notes.get(each)}
    claim.save(update_fields=["warning_notes", "warnings_noted"])
    trail.record("claim.warning_note_saved", subject=claim, by=by, at=now)
