from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from claims.actions.drafts import claim_of, edit_draft
from claims.models import Claim, Evidence
from claims.queries.cover import supportable_headings
from claims.queries.deadlines import has_time_for_evidence
from claims.queries.files import require_file_count_limit
from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.core.amounts import MONEY_PLACES, round_half_away
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.files.models import StoredFile

# Each heading that a file supports, with the amount if the Party gives one.
Supports = Mapping[str, Decimal | None]


@change
def add_evidence(
    *,
    claim_id: UUID,
    file: StoredFile,
    description: str,
    supports: Supports | None = None,
    by: User,
    now: datetime,
) -> Evidence:
    """Attach a file from `store_file`, to a draft or within extra time granted for evidence.

    The same file sent again is attached only once.
    """
    claim = claim_of(by, claim_id)
    if has_time_for_evidence(claim, now):
        kind = Evidence.Kind.LATER
    else:
        kind = Evidence.Kind.SUPPORTING
        edit_draft(claim_id=claim_id, by=by, now=now, part="evidence")
    stored = _as_stored(claim, supports or {})
    if same := claim.evidence.filter(file__sha256=file.sha256, file__name=file.name).first():
        same.description = same.description or description
        if not same.is_signed:
            same.supports = stored | same.supports
        same.save()
        return same
    require_file_count_limit(claim, 1)
    evidence = claim.evidence.create(
        kind=kind, file=file, description=description, supports=stored, added_by=by, added_at=now
    )
    trail.record("claim.evidence_added", subject=claim, by=by, at=now, sha256=file.sha256)
    return evidence


@change
def describe_evidence(
    *, claim_id: UUID, evidence_id: UUID, description: str, by: User, now: datetime
) -> None:
    claim = edit_draft(claim_id=claim_id, by=by, now=now, part="evidence")
    if not claim.evidence.filter(pk=evidence_id).update(description=description):
        raise Refused("That file has been removed.")
    trail.record("claim.evidence_described", subject=claim, by=by, at=now)


@change
def tie_evidence(
    *, claim_id: UUID, evidence_id: UUID, supports: Supports, by: User, now: datetime
) -> Evidence:
    """Say which cost headings a file supports, replacing whatever was said before.

    The signature covers this, so after lodging it can be said only of a file that came later,
    and only while the extra time for evidence is running.
    """
    claim = claim_of(by, claim_id)
    if (evidence := claim.evidence.filter(pk=evidence_id).first()) is None:
        raise Refused("That file has been removed.")
    if evidence.is_signed or not has_time_for_evidence(claim, now):
        edit_draft(claim_id=claim_id, by=by, now=now, part="evidence")
    evidence.supports = _as_stored(claim, supports)
    evidence.save(update_fields=["supports"])
    trail.record("claim.evidence_tied", subject=claim, by=by, at=now, sha256=evidence.file.sha256)
    return evidence


def _as_stored(claim: Claim, supports: Supports) -> dict[str, str | None]:
    labels = supportable_headings(claim)
    for name, amount in supports.items():
        if name not in labels:
            raise Refused(f"“{name}” is not a cost heading here. Use one of: {', '.join(labels)}.")
        if amount is not None and (amount <= 0 or amount != round_half_away(amount, MONEY_PLACES)):
            raise Refused(f"{labels[name]}: give pounds and pence above zero, or no amount.")
    return {name: None if amount is None else f"{amount:.2f}" for name, amount in supports.items()}


@change
def remove_evidence(*, claim_id: UUID, evidence_id: UUID, by: User, now: datetime) -> None:
    claim = edit_draft(claim_id=claim_id, by=by, now=now, part="evidence")
    evidence = claim.evidence.filter(pk=evidence_id).first()
    if evidence is None:
        raise Refused("That file has already been removed.")
    evidence.delete()
    trail.record(
        "claim.evidence_removed", subject=claim, by=by, at=now, sha256=evidence.file.sha256
    )
