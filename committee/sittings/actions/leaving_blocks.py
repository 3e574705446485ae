"""A claim leaves its block when its facts change, or it could no longer join one (COMMITTEE-10)."""

from collections.abc import Sequence
from datetime import datetime
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone

from committee.casework.actions.assessments import current_caseload
from committee.casework.queries.facts import facts_in
from committee.casework.rules.facts import Judgement, Standing
from committee.casework.rules.review import (
    FACTS_CHANGED,
    checks_from,
    objections_to_block,
    what_changed,
)
from committee.sittings.models import Motion
from committee.sittings.queries.blocks import open_in_blocks
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.jobs.models import Job


def review_blocks(claim_id: str = "") -> None:
    """A job: test the claims in open blocks, or one of them, and take out any that fails."""
    motions = open_in_blocks().select_related("claim")
    for motion in reasons_to_leave(
        list(motions.filter(claim=UUID(claim_id)) if claim_id else motions)
    ):
        leave_block_if_changed(motion, timezone.now())


def catch_up(motions: QuerySet[Motion], now: datetime, *, with_events: bool) -> None:
    """Test those of the open motions that the worker has been asked to test and has yet to reach.

    `with_events` includes changes to a whole event, after which every claim must be tested.
    """
    job = f"{review_blocks.__module__}.{review_blocks.__name__}"
    queued = Job.objects.filter(state__in=[Job.State.WAITING, Job.State.RUNNING], function=job)
    if not (arguments := list(queued.values_list("arguments", flat=True))):
        return
    if not (with_events and [] in arguments):
        motions = motions.filter(claim__in=[key for each in arguments for key in each])
    if due := list(motions.filter(state=Motion.State.OPEN)):
        for motion in reasons_to_leave(due):
            leave_block_if_changed(motion, now)


def reasons_to_leave(motions: Sequence[Motion]) -> dict[Motion, str]:
    """Return why each motion that cannot stay in its block must leave.

    Every member who sees the claim reads the reason, so it draws on no comparison with others.
    """
    facts = facts_in(current_caseload(motion.claim for motion in motions if motion.claim))
    reasons = {}
    for motion, own in ((each, facts[each.claim_id]) for each in motions if each.claim_id):
        changed = what_changed(own, Judgement("the block was put", motion.facts_seen))
        checks = [check for check in checks_from(own) if check.topic != FACTS_CHANGED]
        objections = [*(check.sentence for check in changed), *objections_to_block(own, checks)]
        if own.standing is not Standing.UNDECIDED:
            objections = ["The claim has been withdrawn, amended or decided."]
        elif not objections and own.fingerprint != motion.fingerprint:
            objections = ["Its reasons have been changed since the block was put."]
        if objections:
            reasons[motion] = " ".join(objections)
    return reasons


@change
def leave_block_if_changed(motion: Motion, now: datetime) -> bool:
    """Test one motion of a block under the lock, and return whether it had to leave."""
    motion.refresh_from_db(fields=["state"])
    if not (motion.is_open and (reason := reasons_to_leave([motion]).get(motion))):
        return False
    motion.state, motion.closed_at, motion.left_because = Motion.State.LEFT, now, reason
    motion.save(update_fields=["state", "closed_at", "left_because"])
    subject = motion.claim or motion
    trail.record("motion.left", subject=subject, by=None, at=now, motion=motion.pk, reason=reason)
    return True
