"""Putting a motion, voting on it and closing the vote (COMMITTEE-4)."""

from datetime import date, datetime
from uuid import UUID

from django.core.exceptions import PermissionDenied

from claims.models import Claim
from committee.decisions.actions.proposals import proposal_for
from committee.members.queries import voting_members
from committee.sittings.actions import carried_motions
from committee.sittings.actions.leaving_blocks import leave_block_if_changed
from committee.sittings.actions.motion_wording import set_wording
from committee.sittings.actions.records import in_secretariat, item_for, motion_for, record_motion
from committee.sittings.models import Choice, Item, Motion, Vote
from committee.sittings.queries.accepted import acceptances_of
from committee.sittings.queries.quorum import Quorum, quorum_for, yet_to_vote
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.jobs.actions.mail import queue_mail

State = Motion.State


@change
def put_motion(
    *,
    item_id: UUID,
    kind: Motion.Kind,
    claim_id: UUID | None = None,
    request_id: UUID | None = None,
    until: date | None = None,
    direction_id: UUID | None = None,
    stage: str = Claim.Stage.FINAL,
    reasons: str = "",
    fingerprint: str | None = None,
    replaces_id: UUID | None = None,
    require_answers: bool = False,
    by: User,
    now: datetime,
) -> Motion:
    """Open a vote on a motion. `replaces_id` names an open motion to replace, voiding its votes.

    A motion to determine takes its award and reasons from the claim's assessment; `fingerprint` is
    the version that the mover saw. A motion to extend answers `request_id` or, without one, moves
    the deadline of the item's Party, or of all Parties.

    The pages pass `require_answers`. Without it, open questions are only warnings.
    """
    item = item_for(by, item_id, now)
    _require_in_session(item)
    if not in_secretariat(by):
        _require_present(by, item)
    motion = Motion(item=item, kind=kind, reasons=reasons.strip(), put_by=by, put_at=now)
    if kind == Motion.Kind.EXTEND:
        motion.until, motion.direction_id, motion.stage = until, direction_id, stage
    if request_id:
        motion.request = request = item.requests.get(pk=request_id)
        motion.claim = request.claim
    elif claim_id:
        motion.claim = item.claims.get(pk=claim_id)
    set_wording(motion)
    if fingerprint and fingerprint != motion.fingerprint:
        raise Refused("The assessment changed while you were reading it. Check it again.")
    if obstacles := carried_motions.obstacles_to(motion, by, now):
        raise Refused(*obstacles)
    if require_answers:
        _require_answers(motion, by)
    if not motion.reasons:
        raise Refused("Give the reasons for the motion.")
    _replace_open_motion(item, replaces_id, by, now)
    motion.number = item.motions.count() + 1
    motion.save()
    record_motion("motion.put", motion, by, now, wording=motion.wording, reasons=motion.reasons)
    return motion


@change
def cast_vote(*, motion_id: UUID, choice: Choice, by: User, now: datetime) -> Vote:
    """Record a member's own vote, which they can change until the vote closes."""
    motion = motion_for(by, motion_id, now)
    if not voting_members(motion.item.sitting.committee, now).contains(by):
        raise PermissionDenied("Only the committee's members vote.")
    _require_open(motion)
    _require_present(by, motion.item)
    vote = _save_vote(motion, by, choice, None, now)
    record_motion("motion.voted_on", motion, by, now, choice=choice)
    return vote


@change
def record_spoken_vote(
    *, motion_id: UUID, member_id: UUID, choice: Choice, by: User, now: datetime
) -> Vote:
    """Record a vote that a member gave aloud. The member is told by mail, and can change it."""
    require_role(by, Role.SECRETARIAT)
    motion = motion_for(by, motion_id, now)
    _require_open(motion)
    present = {member.pk: member for member in quorum_for(motion.item, now).present}
    if (member := present.get(member_id)) is None:
        raise Refused("Only a member who is present, and can take part in this item, has a vote.")
    if motion.votes.filter(person=member, recorded_by=None).exists():
        raise Refused(f"{member} has voted for themselves, and only they can change that.")
    vote = _save_vote(motion, member, choice, by, now)
    record_motion("motion.spoken_vote_recorded", motion, by, now, member=member.pk, choice=choice)
    key = f"spoken:{motion.pk}:{now.isoformat()}"
    queue_mail("sittings/spoken_vote", to=[member], key=key, context={"vote": vote})
    return vote


def _save_vote(
    motion: Motion, member: User, choice: Choice, scribe: User | None, now: datetime
) -> Vote:
    if obstacles := carried_motions.obstacles_since_put(motion, scribe or member, now):
        raise Refused(*obstacles)
    details = {"choice": choice, "cast_at": now, "recorded_by": scribe}
    return Vote.objects.update_or_create(motion=motion, person=member, defaults=details)[0]


@change
def close_vote(*, motion_id: UUID, early: bool = False, by: User, now: datetime) -> Motion:
    """Count the votes of the entitled members present, and carry the motion out if it passes.

    Closing it a second time does nothing. `early` closes it before everyone has voted.
    """
    motion = motion_for(by, motion_id, now)
    quorum = quorum_for(motion.item, now)
    _require_presiding(by, quorum)
    if motion.was_voted_on:
        return motion
    _require_open(motion)
    if motion.block_id and leave_block_if_changed(motion, now):
        return motion
    _require_quorum(motion, quorum, early=early)
    motion.quorum.set(quorum.present)
    if motion.claim and motion.kind == Motion.Kind.DETERMINE:
        motion.accepted.add(*acceptances_of(motion.claim))
    tally = motion.tally
    carried = tally[Choice.FOR] > tally[Choice.AGAINST]
    end_motion(motion, State.CARRIED if carried else State.LOST, by, now, division=motion.division)
    if carried:
        carried_motions.carry_out(motion, by, now)
    return motion


@change
def withdraw_motion(*, motion_id: UUID, by: User, now: datetime) -> Motion:
    motion = motion_for(by, motion_id, now)
    if by != motion.put_by:
        _require_presiding(by, quorum_for(motion.item, now))
    _require_open(motion)
    end_motion(motion, State.WITHDRAWN, by, now)
    return motion


def _replace_open_motion(item: Item, replaces_id: UUID | None, by: User, now: datetime) -> None:
    if earlier := item.motions.filter(state=State.OPEN).first():
        if earlier.pk != replaces_id:
            raise Refused(f"Another motion has just been put: “{earlier}” Deal with that first.")
        end_motion(earlier, State.CHANGED, by, now)


def _require_answers(motion: Motion, by: User) -> None:
    """Refuse to determine a claim with a question open, or facts that nobody has looked at."""
    claim = motion.claim if motion.kind == Motion.Kind.DETERMINE else None
    if claim and (unsettled := proposal_for(claim, by).unsettled):
        raise Refused(*unsettled)


def _require_quorum(motion: Motion, quorum: Quorum, *, early: bool) -> None:
    if not quorum.is_met:
        raise Refused(
            f"There is no quorum: this item needs {quorum.needed} members present who can take "
            f"part in it, and has {len(quorum.present)}."
        )
    if (waiting := yet_to_vote(motion, quorum)) and not early:
        raise Refused(f"Still to vote: {', '.join(member.name for member in waiting)}.")
    if (voted := len(quorum.present) - len(waiting)) < quorum.needed:
        raise Refused(
            f"There is no quorum: {quorum.needed} members must have voted or abstained, and "
            f"{voted} {'has' if voted == 1 else 'have'}. Wait, or withdraw the motion."
        )


def _require_in_session(item: Item) -> None:
    if not item.sitting.is_open:
        raise Refused("A motion can be put only while the session is open.")
    if item.deferred:
        raise Refused("This item has been deferred to a later session.")


def _require_present(by: User, item: Item) -> None:
    if not item.sitting.attendances.filter(person=by, has_left=False).exists():
        raise Refused("You are not recorded as present. Ask the secretariat to record you.")


def _require_presiding(by: User, quorum: Quorum) -> None:
    if not (in_secretariat(by) or by in quorum.presiding):
        raise PermissionDenied("Only the chair or the secretariat can do this.")


def _require_open(motion: Motion) -> None:
    if motion.state == State.CHANGED:
        raise Refused("The motion has been changed. Read the new one, and vote on that.")
    if not motion.is_open:
        raise Refused("The vote on that motion is no longer open.")


def end_motion(motion: Motion, state: State, by: User, now: datetime, **details: object) -> None:
    motion.state, motion.closed_at = state, now
    motion.save()
    record_motion(f"motion.{state}", motion, by, now, **details)
