"""Closed sessions and releases, through the real actions."""

from django.utils import timezone

from committee.decisions.actions.proposals import proposal_for
from committee.members.queries import committee_for
from committee.sittings.actions import agenda, arranging, blocks, voting
from committee.sittings.models import Choice, Motion
from committee.sittings.queries.blocks import undecided_in
from committee.sittings.queries.quorum import quorum_for
from committee.totals.actions import preview_release, release_totals
from tests.support.casework import assess
from tests.support.committee import a_secretary, members_of


def as_secretary(now=None):
    return {"by": a_secretary(), "now": now or timezone.now()}


def make_sitting(committee, *claims, now=None):
    """Arranged for today, with these referred claims on its agenda."""
    acting = as_secretary(now)
    sitting = arranging.call_sitting(committee_id=committee.pk, starts_at=acting["now"], **acting)
    agenda.add_claims(sitting_id=sitting.pk, claim_ids=[claim.pk for claim in claims], **acting)
    return sitting


def attend(sitting, present=None, *, now=None):
    """Open it, or change who is there. By default every member is."""
    present = members_of(sitting.committee) if present is None else present
    return arranging.record_attendance(
        sitting_id=sitting.pk, present_ids=[person.pk for person in present], **as_secretary(now)
    )


def hear(claim, *, now=None):
    """A referred claim's item, in an open session with every member present."""
    return attend(make_sitting(committee_for(claim), claim, now=now), now=now).items.get()


def move(item, kind=Motion.Kind.DETERMINE, claim=None, *, now=None, **details):
    details.setdefault("reasons", "For the reasons discussed.")
    claim_id = claim.pk if claim else None
    return voting.put_motion(
        item_id=item.pk, kind=kind, claim_id=claim_id, **as_secretary(now) | details
    )


def vote(motion, *choices, now=None):
    """Those present vote in the order of their names. With no choices, all vote for it."""
    now = now or timezone.now()
    present = quorum_for(motion.item, now).present
    for member, choice in zip(present, choices or ["for"] * len(present), strict=False):
        voting.cast_vote(motion_id=motion.pk, choice=Choice(choice), by=member, now=now)


def close(motion, *, now=None, **details):
    return voting.close_vote(motion_id=motion.pk, **as_secretary(now) | details)


def carry(motion, *, now=None):
    vote(motion, now=now)
    return close(motion, now=now)


def move_block(sitting, *, by=None):
    """Try every claim on the agenda. Returns the block, and which went into it."""
    acting = as_secretary() | ({"by": by} if by else {})
    claims = [claim for _, claim in undecided_in(sitting, acting["by"], acting["now"])]
    seen = {claim.reference: proposal_for(claim).fingerprint for claim in claims}
    return blocks.put_block(sitting_id=sitting.pk, fingerprints=seen, **acting)


def vote_on_block(block, *members, choice="for"):
    for member in members or members_of(block.sitting.committee):
        blocks.vote_on_block(block_id=block.pk, choice=choice, by=member, now=timezone.now())


def adjourn(sitting, *, now=None):
    return arranging.close_sitting(sitting_id=sitting.pk, **as_secretary(now))


def determine_in_session(claim, *, now=None, **assessment):
    """From lodged to determined by a vote. Returns the Decision; `run_jobs()` issues its notice."""
    assess(claim, now=now, **assessment)
    item = hear(claim, now=now)
    carry(move(item, claim=claim, now=now), now=now)
    adjourn(item.sitting, now=now)
    claim.refresh_from_db()
    return claim.decisions.last()


def release(event, reason="Agreed with the Panel.", *, now=None):
    fingerprint = preview_release(event.pk).fingerprint
    return release_totals(
        event_id=event.pk, fingerprint=fingerprint, reason=reason, **as_secretary(now)
    )
