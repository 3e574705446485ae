"""Starting a claim, and saving its parts without overwriting a colleague."""

import secrets
from datetime import datetime
from uuid import UUID

from django.core.exceptions import PermissionDenied

from claims.models import Claim
from claims.schedules.store import start_schedule
from p232site.accounts.models import User
from p232site.accounts.roles import require_member
from p232site.audit import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_moment
from p232site.market.models import Event, Party

# Nothing that can be misread for another character, and no vowel to spell a word with.
_REFERENCE_CHARACTERS = "23456789BCDFGHJKMNPQRSTVWXYZ"


class Overtaken(Refused):
    """Someone saved this part of the draft after the form was opened."""


@change
def start_claim(*, event_id: UUID, party_id: int, by: User, now: datetime) -> Claim:
    """Start form /01, or return the draft that a colleague has already started."""
    require_member(by, party_id)
    event, party = Event.objects.get(pk=event_id), Party.objects.get(pk=party_id)
    if not event.instructions.qualifying().filter(lead_party=party_id).exists():
        raise Refused("Only the Lead Party of an instructed BM Unit can claim (G3.3.1).")
    if live := event.claims.live().filter(party=party_id).first():
        if live.is_draft:
            return live
        raise Refused(f"{live} is already lodged for this event. To replace it, withdraw it first.")
    kind = Claim.Kind.BLACK_START
    claim = Claim.objects.create(
        reference=_new_reference(kind, event.first_day.year),
        kind=kind,
        event=event,
        party=party,
        schedule=start_schedule(event=event, party=party),
        created_by=by,
        created_at=now,
        state_changed_at=now,
    )
    trail.record("claim.started", subject=claim, by=by, at=now)
    return claim


def _new_reference(kind: str, year: int) -> str:
    while True:
        code = "".join(secrets.choice(_REFERENCE_CHARACTERS) for _ in range(6))
        reference = f"{kind}-{year}-{code}"
        if not Claim.objects.filter(reference=reference).exists():
            return reference


def claim_of(user: User, claim_id: UUID) -> Claim:
    """One of this person's own claims, read afresh."""
    claims = Claim.objects.owned_by(user).select_related("event", "party", "direction", "schedule")
    if (claim := claims.filter(pk=claim_id).first()) is None:
        raise PermissionDenied("Only the Lead Party's own people can do this.")
    return claim


@change
def edit_draft(
    *, claim_id: UUID, by: User, now: datetime, part: str, revision: int | None = None
) -> Claim:
    """Take a draft in order to change one part of it. Call it first, inside the change.

    `revision` is the `claim.revision_of(part)` that the editor saw. Leave it out only for a change
    that cannot undo anyone's work.
    """
    claim = claim_of(by, claim_id)
    if not claim.is_draft:
        raise Refused(f"{claim} has been lodged, so it can no longer be changed.")
    current = claim.revision_of(part)
    if revision is not None and revision != current:
        last = claim.edits.get(part, {"by": "Someone", "at": now.isoformat()})
        raise Overtaken(
            f"{last['by']} saved this on {format_moment(datetime.fromisoformat(last['at']))}, "
            "after you opened it. Your changes have not been saved over theirs."
        )
    claim.edits[part] = {"revision": current + 1, "by": by.name, "at": now.isoformat()}
    claim.save(update_fields=["edits"])
    return claim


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
