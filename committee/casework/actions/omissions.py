"""Recording what a claim is known to lack before the secretariat has checked it."""

from datetime import datetime

from claims.models import Claim
from committee.casework.models import CompletenessCheck
from p232site.accounts.models import User


def note_lacking(claim: Claim, lacking: list[str], comment: str, *, by: User, at: datetime) -> None:
    """Add to what the claim is recorded as lacking, until the secretariat next checks it."""
    check = CompletenessCheck.objects.filter(claim=claim).first() or CompletenessCheck(claim=claim)
    check.lacking = list(dict.fromkeys([*check.lacking, *lacking]))
    check.comment = f"{check.comment}\n{comment}".strip()
    check.checked_by, check.checked_at = by, at
    check.save()
