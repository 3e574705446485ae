"""Signing and lodging a claim."""

from datetime import datetime
from uuid import UUID

from claims.actions.drafts import claim_of
from claims.content import content_of, digest_of, total_sought
from claims.mail import mail_about
from claims.models import Claim, SignedCopy
from claims.readiness import obstacles
from claims.receipts import write_receipt
from claims.schedules.revaluing import refresh_schedule
from claims.series import others_in_series
from p232site.accounts.models import User
from p232site.accounts.roles import require_signatory
from p232site.audit import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.jobs import queue


@change
def lodge_claim(*, claim_id: UUID, seen: str | None = None, by: User, now: datetime) -> Claim:
    """Sign and lodge. Sent twice, it lodges once.

    `seen` is the digest of the content that the signatory was shown, and `now` is when their
    request arrived.
    """
    claim = claim_of(by, claim_id)
    require_signatory(by, claim.party_id)
    if not claim.is_draft:
        return claim
    refresh_schedule(claim)
    if problems := obstacles(claim, now):
        raise Refused(*problems)
    content = content_of(claim)
    claim.signature = digest_of(content)
    if seen not in (None, claim.signature):
        raise Refused(
            "The claim changed after you opened this page, so it has not been signed. "
            "Check it again: this page now shows it as it stands."
        )
    claim.amount_claimed = total_sought(claim)
    claim.position = others_in_series(claim).count() + 1
    claim.lodge(by=by, at=now)
    claim.save()
    SignedCopy.objects.create(claim=claim, content=content)
    others_in_series(claim).filter(replaced_by=None).update(replaced_by=claim)
    trail.record("claim.lodged", subject=claim, by=by, at=now, signature=claim.signature)
    queue.enqueue(write_receipt, claim.pk)
    mail_about(claim, "lodged")
    return claim
