"""Retrying failed jobs, once their cause has been put right."""

from datetime import datetime
from uuid import UUID

from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.jobs.actions import queue
from p232site.jobs.models import Job

ROLES = (Role.ADMINISTRATOR, Role.SECRETARIAT)


@change
def retry_jobs(*, job_id: UUID | None = None, by: User, now: datetime) -> int:
    """Retry one failing job, or all of them if no id is given. Return how many were reset."""
    require_role(by, *ROLES)
    jobs = Job.objects.troubled().filter(pk=job_id) if job_id else Job.objects.troubled()
    afresh = {"state": Job.State.WAITING, "attempts": 0, "due_at": now, "last_error": ""}
    retried = 0
    for job in jobs:
        # Update conditionally: workers ignore the write lock, so one may have taken the job.
        if jobs.filter(pk=job.pk).update(**afresh):
            trail.record("job.retried", subject=job, by=by, at=now, error=job.last_error)
            retried += 1
    queue.wake_worker()
    return retried
