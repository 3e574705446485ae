"""Keeping schedules in step with prices and instructions (CLAIM-3).

A change only marks schedules as stale, since it may touch hundreds of large ones. A job then
revalues each, and code that needs one sooner calls `up_to_date`.
"""

from django.db.models import Q, QuerySet
from django.utils import timezone

from claims.models import UNDECIDED, Claim, State
from claims.schedules.actions.storage import replace_lines
from claims.schedules.models import Schedule
from claims.schedules.queries.stored_lines import read_lines
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.jobs.actions import queue
from p232site.jobs.models import Job


def mark_stale(schedules: QuerySet[Schedule], *, undecided_too: bool = False) -> None:
    """Mark schedules as stale, and queue jobs to value them again.

    This covers drafts, provisional values and the committee's schedules, but none that is
    determined. `undecided_too` adds every undecided lodged claim, for when its price has proved
    wrong.
    """
    unsettled = Q(for_committee=True) | Q(claim__state=State.DRAFT) | ~Q(awaiting=[])
    if undecided_too:
        unsettled |= Q(claim__state__in=UNDECIDED)
    ids = list(schedules.filter(unsettled, determined_at=None).values_list("pk", flat=True))
    Schedule.objects.filter(pk__in=ids).update(stale=True)
    queue.enqueue_each(revalue, ([each] for each in ids), priority=Job.Priority.LOW)


def up_to_date(schedule: Schedule) -> Schedule:
    """Return the schedule, revaluing it first if it is stale."""
    if schedule.stale:
        revalue(schedule.pk)
        schedule.refresh_from_db()
    return schedule


def refresh_schedule(claim: Claim) -> None:
    if claim.schedule and claim.schedule.stale:
        up_to_date(claim.schedule)
        claim.refresh_from_db(fields=["amount_claimed"])


@change
def revalue(schedule_id: int | str) -> None:
    schedule = Schedule.objects.filter(pk=schedule_id, stale=True).first()
    if schedule is None:
        return
    replace_lines(schedule, read_lines(schedule))
    claim = Claim.objects.filter(schedule=schedule).exclude(state=State.DRAFT).first()
    if claim and (claim.amount_claimed != schedule.amount or not schedule.provisional):
        amounts = {"before": claim.amount_claimed, "after": schedule.amount}
        claim.amount_claimed = schedule.amount
        claim.save(update_fields=["amount_claimed"])
        trail.record("claim.revalued", subject=claim, by=None, at=timezone.now(), **amounts)
