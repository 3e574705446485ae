"""Signing and lodging a claim."""

from datetime import datetime
from uuid import UUID

from claims.actions.drafts import claim_of
from claims.content import content_of, digest_of, total_sought
from claims.deadlines import claim_deadline
from claims.mail import mail_about
from claims.models import Claim
from claims.series import others_in_series
from p232site.accounts.models import User
from p232site.accounts.roles import require_signatory
from p232site.audit import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from pricing.rules.deadlines import is_late


@change
def lodge_claim(*, claim_id: UUID, seen: str | None = None, by: User, now: datetime) -> Claim:
    """Sign and lodge. `seen` is the digest of the content that the signatory was shown."""
    claim = claim_of(by, claim_id)
    require_signatory(by, claim.party_id)
    if not claim.is_draft:
        return claim
    deadline = claim_deadline(claim.event)
    if deadline is None or not claim.event.has_ended(now) or is_late(now, deadline):
        raise Refused("A claim can be lodged only between the event's end and the deadline.")
    claim.signed_content = content_of(claim)
    claim.signature = digest_of(claim.signed_content)
    if seen not in (None, claim.signature):
        raise Refused("The claim changed after you opened this page. Check it again.")
    claim.amount_claimed = total_sought(claim)
    claim.position = others_in_series(claim).count() + 1
    claim.lodge(by=by, at=now)
    claim.save()
    others_in_series(claim).filter(replaced_by=None).update(replaced_by=claim)
    trail.record("claim.lodged", subject=claim, by=by, at=now, signature=claim.signature)
    mail_about(claim, "lodged")
    return claim
