"""Putting, voting on and closing many motions at once (COMMITTEE-10)."""

from collections.abc import Collection, Mapping
from datetime import datetime
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404

from claims.models import Claim
from committee.casework.actions.assessments import current_caseload
from committee.decisions.actions.proposals import proposals_for
from committee.members.queries import voting_members
from committee.sittings.actions import voting
from committee.sittings.actions.records import in_secretariat, motion_for
from committee.sittings.actions.sample import candidates_in, draw_among
from committee.sittings.models import Block, Choice, Item, Motion, Sitting, Vote
from committee.sittings.queries.blocks import Candidate, candidates_from, motions_in, undecided_in
from committee.sittings.queries.quorum import quorum_for
from committee.sittings.queries.scrutiny import scrutinies_in
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.batches import Batch, each_of
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.jobs.actions.mail import queue_mail

State = Motion.State


def candidate(item: Item, claim: Claim, by: User, *, require_read: bool = False) -> Candidate:
    proposals = proposals_for([claim], by)
    return candidates_from([(item, claim)], proposals, require_read=require_read)[0]


def put_block(
    *,
    sitting_id: UUID,
    fingerprints: Mapping[str, str],
    require_reviews: bool = False,
    by: User,
    now: datetime,
) -> tuple[Block, Batch[Claim]]:
    """Put the claims as a block. `fingerprints` maps each reference to the assessment seen.

    The page passes `require_reviews`, which also leaves out a claim with an unread answer. Without
    it, the motions record whatever reviews there are.
    """
    sitting = get_object_or_404(Sitting.objects.visible_to(by, now), pk=sitting_id)
    block = Block(sitting=sitting, put_by=by, put_at=now)
    if require_reviews:
        _require_reviews(sitting, fingerprints, by, now)
    undecided = undecided_in(sitting, by, now)
    items = {claim: item for item, claim in undecided if claim.reference in fingerprints}
    scrutinies = scrutinies_in(current_caseload(items), voting_members(sitting.committee, now))

    def put(claim: Claim) -> None:
        current = candidate(items[claim], claim, by, require_read=require_reviews)
        if current.objection:
            raise Refused(current.objection)
        if require_reviews and (current.awaits_review or not current.sampling.is_drawn):
            raise Refused(current.sampling.lapse or "It changed as the block was being put.")
        motion = voting.put_motion(
            item_id=items[claim].pk,
            kind=Motion.Kind.DETERMINE,
            claim_id=claim.pk,
            fingerprint=fingerprints[claim.reference],
            by=by,
            now=now,
        )
        block.save()
        motion.block, motion.review = block, current.sampling.review
        motion.scrutiny = scrutinies[claim.pk]
        motion.save(update_fields=["block", "review", "scrutiny"])

    batch = each_of(items, put)
    if not batch.done:
        raise Refused("No claim could be put in a block.", *batch.why_skipped)
    return block, batch


def _require_reviews(
    sitting: Sitting, fingerprints: Mapping[str, str], by: User, now: datetime
) -> None:
    """Complete the sample for this block, and refuse unless all of it is reviewed (COMMITTEE-13).

    Claims that were left unticked count too, or a mover could leave out the whole random tenth.
    """
    candidates = candidates_in(sitting, by, now, require_read=True)
    ready = [each for each in candidates if not each.objection]
    moved: dict[Item, UUID] = {}
    for each in ready:
        if fingerprints.get(each.claim.reference) == each.proposal.fingerprint:
            moved.setdefault(each.item, each.claim.pk)  # An item has one open motion at a time.
    chosen = draw_among(sitting, ready, moved.values(), by=by, now=now)
    if waiting := [str(e) for e in ready if e.claim.pk in chosen and not e.sampling.review]:
        raise Refused(f"A member must first review {', '.join(waiting)}.")


@change
def vote_on_block(
    *,
    block_id: UUID,
    choice: Choice,
    seen: Collection[UUID] | None = None,
    member: User | None = None,
    by: User,
    now: datetime,
) -> int:
    """Vote on each open motion that the member may see, and return how many votes were cast.

    `seen` limits the vote to those motions. With `member`, the secretariat records a spoken vote.
    """
    block, voter = Block.objects.get(pk=block_id), member or by
    if member:
        require_role(by, Role.SECRETARIAT)
    if not voting_members(block.sitting.committee, now).contains(voter):
        raise PermissionDenied("Only the committee's members vote.")
    if not block.sitting.attendances.filter(person=voter, has_left=False).exists():
        raise Refused(f"{voter} is not recorded as present. The secretariat can put that right.")
    motions = motions_in(block, voter, now).filter(state=State.OPEN)
    if member:
        own = Vote.objects.filter(person=member, recorded_by=None).values("motion")
        motions = motions.filter(pk__in=motions_in(block, by, now).values("pk")).exclude(pk__in=own)
    chosen = [motion for motion in motions if seen is None or motion.pk in seen]
    if not chosen:
        raise Refused("No motion in this block is open to that vote.")
    scribe = by if member else None
    votes = Vote.objects.bulk_create(
        [
            Vote(motion=m, person=voter, choice=choice, cast_at=now, recorded_by=scribe)
            for m in chosen
        ],
        update_conflicts=True,
        unique_fields=["motion", "person"],
        update_fields=["choice", "cast_at", "recorded_by"],
    )
    details = {"choice": choice, "block": block.pk} | ({"member": voter.pk} if member else {})
    entries = [(m.claim or m, {"motion": m.pk, **details}) for m in chosen]
    action = "motion.spoken_vote_recorded" if member else "motion.voted_on"
    trail.record_each(action, entries, by=by, at=now)
    if member:
        key = f"spoken:{block.pk}:{now.isoformat()}"
        queue_mail("sittings/spoken_vote", to=[member], key=key, context={"vote": votes[0]})
    return len(chosen)


@change
def take_out_of_block(*, motion_id: UUID, by: User, now: datetime) -> Motion:
    """Take a claim out of its block to be heard alone. Any member present may, with no reason."""
    motion = motion_for(by, motion_id, now)
    if not (in_secretariat(by) or by in quorum_for(motion.item, now).present):
        raise Refused("You are not recorded as present. Ask the secretariat to record you.")
    if not (motion.block_id and motion.is_open):
        raise Refused(f"{motion.claim} is no longer in an open block.")
    voting.end_motion(motion, State.TAKEN_OUT, by, now)
    return motion


def close_block(*, block_id: UUID, early: bool = False, by: User, now: datetime) -> Batch[Claim]:
    """Close each vote in the block that `by` may see. If interrupted, call it again to finish."""
    still_open = motions_in(Block.objects.get(pk=block_id), by, now).filter(state=State.OPEN)
    motions = {motion.claim: motion for motion in still_open if motion.claim}

    left = {}

    def close(claim: Claim) -> None:
        try:
            motion = voting.close_vote(motion_id=motions[claim].pk, early=early, by=by, now=now)
        except PermissionDenied as denial:  # Who presides can differ from claim to claim.
            raise Refused(str(denial)) from denial
        if motion.state == State.LEFT:
            left[claim] = f"It has left the block. {motion.left_because}"

    batch = each_of(motions, close)
    return Batch([each for each in batch.done if each not in left], [*left.items(), *batch.skipped])
