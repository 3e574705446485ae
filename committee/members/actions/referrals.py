"""Refer a claim to a committee or an expert. Nothing here changes the claim's state."""

from datetime import datetime
from uuid import UUID

from django.core.exceptions import PermissionDenied

from claims.models import Claim
from committee.members.actions.access import refresh_access
from committee.members.models import Committee, Referral
from committee.members.queries import experts
from committee.members.signals import referral_ending
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused


@change
def put_before_committee(
    *, claim_id: UUID, committee_id: UUID, question: str = "", by: User, now: datetime
) -> Referral:
    """Refer a claim to a committee, in place of any other, or to a sub-committee for advice.

    Referring it to the same one again changes nothing.
    """
    claim, committee = _claim_for(by, claim_id), Committee.objects.get(pk=committee_id)
    referrals = Referral.objects.live().filter(claim=claim)
    if existing := referrals.filter(committee=committee).first():
        return existing
    if committee.decides:
        for earlier in referrals.deciding():
            _end(earlier, now)
    return _refer(Referral(claim=claim, committee=committee, question=question), by, now)


@change
def put_before_expert(
    *, claim_id: UUID, expert_id: UUID, question: str, by: User, now: datetime
) -> Referral:
    claim, expert = _claim_for(by, claim_id), User.objects.get(pk=expert_id)
    if not experts(now).contains(expert):
        raise Refused(f"{expert} holds no appointment as an expert.")
    if expert.declarations.filter(party=claim.party_id, conflicted=True).exists():
        raise Refused(f"{expert} has declared a conflict with {claim.party}.")
    if expert.memberships.filter(party__instructions__event=claim.event_id).exists():
        raise Refused(f"{expert} acts for a Party that was instructed in this event.")
    return _refer(Referral(claim=claim, expert=expert, question=question), by, now)


@change
def end_referral(*, referral_id: UUID, by: User, now: datetime) -> None:
    """End a referral for advice, so that it stops giving the adviser access to the claim."""
    referral = Referral.objects.get(pk=referral_id)
    _claim_for(by, referral.claim_id)
    if referral.committee and referral.committee.decides:
        raise Refused("A claim stays with its committee until it is put before another.")
    if referral.ended_at:
        raise Refused("This referral has already ended.")
    _end(referral, now)
    _refresh_and_record("claim.referral_ended", referral, by, now)


def pass_referrals(old: Claim, heir: Claim, *, with_committee: bool) -> list[UUID]:
    """Move a withdrawn claim's referrals for advice to its heir, and return those moved.

    `with_committee` moves the referral to the deciding committee too. Any committee keeps its
    access to the old claim, which it needs to approve its minutes. Call it inside a change.
    """
    held = set(heir.referrals.exclude(committee=None).values_list("committee", flat=True))
    moved = []
    for referral in old.referrals.select_related("committee"):
        committee = referral.committee
        if committee and (committee.pk in held or (committee.decides and not with_committee)):
            continue
        if committee and not referral.ended_at:
            old.referrals.create(
                committee=committee,
                question=referral.question,
                referred_by_id=referral.referred_by_id,
                referred_at=referral.referred_at,
            )
        moved.append(referral.pk)
    if moved:
        Referral.objects.filter(pk__in=moved).update(claim=heir)
        refresh_access(claim=old)
        refresh_access(claim=heir)
    return moved


def _claim_for(by: User, claim_id: UUID) -> Claim:
    require_role(by, Role.SECRETARIAT)
    claim = Claim.objects.reviewable_by(by).filter(pk=claim_id).first()
    if claim is None:
        raise PermissionDenied("You take no part in this claim.")
    return claim


def _refer(referral: Referral, by: User, now: datetime) -> Referral:
    referral.referred_by, referral.referred_at = by, now
    referral.save()
    _refresh_and_record("claim.put_before", referral, by, now)
    return referral


def _end(referral: Referral, now: datetime) -> None:
    referral_ending.send(Referral, referral=referral, now=now)
    referral.ended_at = now
    referral.save()


def _refresh_and_record(action: str, referral: Referral, by: User, now: datetime) -> None:
    refresh_access(claim=referral.claim)
    recipient = str(referral.committee or referral.expert)
    trail.record(action, subject=referral.claim, by=by, at=now, recipient=recipient)
