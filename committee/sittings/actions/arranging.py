"""Calling a session, taking attendance and closing it."""

from collections.abc import Collection
from datetime import datetime
from uuid import UUID

from committee.members.models import Committee
from committee.members.queries import voting_members
from committee.sittings.actions import mail
from committee.sittings.actions.closing_blocks import is_being_closed
from committee.sittings.actions.records import record_motion, sitting_to_arrange
from committee.sittings.models import Attendance, Motion, Sitting
from committee.sittings.queries.quorum import may_attend, taking_no_part
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import london_date


@change
def call_sitting(
    *, committee_id: UUID, starts_at: datetime, place: str = "", by: User, now: datetime
) -> Sitting:
    require_role(by, Role.SECRETARIAT)
    _check_not_past(starts_at, now)
    committee = Committee.objects.get(pk=committee_id)
    details = {"committee": committee, "starts_at": starts_at, "place": place}
    if arranged := Sitting.objects.filter(**details, opened_at=None, closed_at=None).first():
        return arranged  # The form was submitted twice.
    sitting = Sitting.objects.create(**details)
    trail.record("session.called", subject=sitting, by=by, at=now, starts_at=starts_at)
    return sitting


@change
def move_sitting(
    *, sitting_id: UUID, starts_at: datetime, place: str, by: User, now: datetime
) -> Sitting:
    sitting = sitting_to_arrange(by, sitting_id)
    if sitting.opened_at:
        raise Refused("This session has begun, so it cannot be moved.")
    _check_not_past(starts_at, now)
    sitting.starts_at, sitting.place = starts_at, place
    sitting.save()
    trail.record("session.moved", subject=sitting, by=by, at=now, starts_at=starts_at)
    return sitting


@change
def send_agenda(*, sitting_id: UUID, by: User, now: datetime) -> None:
    sitting = sitting_to_arrange(by, sitting_id)
    for member in voting_members(sitting.committee, now):
        mail.send_agenda(sitting, member, now)
        mail.remind_to_declare(member, now)
    trail.record("session.agenda_sent", subject=sitting, by=by, at=now)


@change
def record_attendance(
    *, sitting_id: UUID, present_ids: Collection[UUID], by: User, now: datetime
) -> Sitting:
    """Record who is in the session now. The first call opens the session."""
    sitting = sitting_to_arrange(by, sitting_id)
    present, capacities = User.objects.filter(pk__in=present_ids), may_attend(sitting, now)
    if strangers := [person for person in present if person not in capacities]:
        raise Refused(*(f"{each} may not attend this closed session." for each in strangers))
    if sitting.opened_at is None:
        if london_date(now) != london_date(sitting.starts_at):
            sitting.starts_at = now  # A session is named after the day on which it was held.
        sitting.opened_at = now
        sitting.save()
    sitting.attendances.update(has_left=True)
    for person in present:
        Attendance.objects.update_or_create(
            sitting=sitting,
            person=person,
            defaults={"has_left": False, "capacity": capacities[person]},
        )
    people = sorted(person.pk for person in present)
    trail.record("session.attendance_taken", subject=sitting, by=by, at=now, present=people)
    return sitting


@change
def close_sitting(*, sitting_id: UUID, by: User, now: datetime) -> Sitting:
    """Close the session, or cancel it if it never opened. Any vote still open lapses."""
    sitting = sitting_to_arrange(by, sitting_id)
    if is_being_closed(sitting):
        raise Refused("The votes on a block are still being counted. Wait for that to finish.")
    for motion in Motion.objects.filter(item__sitting=sitting, state=Motion.State.OPEN):
        motion.state, motion.closed_at = Motion.State.LAPSED, now
        motion.save()
        record_motion("motion.lapsed", motion, by, now)
    for item, members in taking_no_part(sitting, now).items():
        item.took_no_part = [str(member.pk) for member in members]
        item.save()
    sitting.closed_at = now
    sitting.save()
    if not sitting.opened_at:
        for member in voting_members(sitting.committee, now):
            mail.send_agenda(sitting, member, now)
    action = "session.closed" if sitting.opened_at else "session.cancelled"
    trail.record(action, subject=sitting, by=by, at=now)
    return sitting


def _check_not_past(starts_at: datetime, now: datetime) -> None:
    if london_date(starts_at) < london_date(now):
        raise Refused("The session's date cannot be in the past.")
