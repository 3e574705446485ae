from datetime import datetime
from uuid import UUID

from claims.actions.drafts import claim_of, edit_draft
from claims.models import Evidence
from claims.queries.deadlines import has_time_for_evidence
from claims.queries.files import require_file_count_limit
from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.files.models import StoredFile


@change
def add_evidence(
    *, claim_id: UUID, file: StoredFile, description: str, by: User, now: datetime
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
    if same := claim.evidence.filter(file__sha256=file.sha256, file__name=file.name).first():
        same.description = same.description or description
        same.save()
        return same
    require_file_count_limit(claim, 1)
    evidence = claim.evidence.create(
        kind=kind, file=file, description=description, added_by=by, added_at=now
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
def remove_evidence(*, claim_id: UUID, evidence_id: UUID, by: User, now: datetime) -> None:
    claim = edit_draft(claim_id=claim_id, by=by, now=now, part="evidence")
    evidence = claim.evidence.filter(pk=evidence_id).first()
    if evidence is None:
        raise Refused("That file has already been removed.")
    evidence.delete()
    trail.record(
        "claim.evidence_removed", subject=claim, by=by, at=now, sha256=evidence.file.sha256
    )
