"""Refusing to end a referral before its minutes are approved, as members would lose access."""

from datetime import datetime

from django.dispatch import receiver

from committee.members.models import Referral
from committee.members.signals import referral_ending
from committee.sittings.queries.quorum import quorum_for
from p232site.core.errors import Refused
from p232site.core.london import format_date


@receiver(referral_ending)
def require_approved_minutes(referral: Referral, now: datetime, **_: object) -> None:
    claim, committee = referral.claim, referral.committee
    if committee is None:
        return
    heard = claim.agenda_items.filter(sitting__committee=committee).exclude(sitting__opened_at=None)
    for item in heard.filter(approved_at=None).select_related("sitting__committee"):
        # If no member is left who could approve the minute, refusing would strand the claim.
        if quorum_for(item, now).entitled:
            raise Refused(
                f"{committee} must approve its minute of {format_date(item.sitting.starts_at)} "
                f"before it gives up {claim}. If that session is still open, close it first."
            )
