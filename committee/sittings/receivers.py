"""The changes elsewhere that a session must hear of."""

from datetime import datetime
from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from claims.models import Claim, Evidence, InformationRequest, Message
from claims.signals import claim_handed_over
from committee.casework.models import Assessment, CompletenessCheck
from committee.casework.signals import guidance_changed
from committee.members.models import Referral
from committee.members.signals import referral_ending
from committee.sittings.actions.leaving_blocks import review_blocks
from committee.sittings.actions.voting import end_motion
from committee.sittings.models import Motion
from committee.sittings.queries.blocks import open_in_blocks
from committee.sittings.queries.quorum import quorum_for
from p232site.accounts.models import User
from p232site.core.errors import Refused
from p232site.core.london import format_date
from p232site.jobs.actions import queue
from p232site.market.signals import event_changed, instructions_changed
from pricing.imbalance.signals import price_changed
from pricing.reference.signals import reference_data_changed


@receiver(referral_ending)
def require_approved_minutes(referral: Referral, now: datetime, **_: object) -> None:
    """Refuse to end a referral before its minutes are approved, as members would lose access."""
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


@receiver(post_save, sender=Assessment)
@receiver(post_save, sender=Claim)
@receiver(post_save, sender=CompletenessCheck)
@receiver(post_save, sender=Evidence)
@receiver(post_save, sender=InformationRequest)
@receiver(post_save, sender=Message)
@receiver(post_save, sender=Referral)
def follow_claim(*, instance: Any, **_: object) -> None:
    """Test a claim in an open block again when it or a record about it is saved (COMMITTEE-12)."""
    key = instance.pk if isinstance(instance, Claim) else instance.claim_id
    if key and open_in_blocks().filter(claim=key).exists():
        queue.enqueue(review_blocks, key)


@receiver(claim_handed_over)
@receiver(
    [event_changed, instructions_changed, guidance_changed, price_changed, reference_data_changed]
)
def follow_event(**_: object) -> None:
    if open_in_blocks().exists():
        queue.enqueue(review_blocks)


@receiver(claim_handed_over)
def lapse_open_motions(claim: Claim, by: User, now: datetime, **_: object) -> None:
    """End a vote on the old claim, which would hold up its item. `follow_claim` sees to a block."""
    for motion in claim.motions.filter(state=Motion.State.OPEN, block=None):
        end_motion(motion, Motion.State.LAPSED, by, now)
