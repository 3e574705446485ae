"""Running a job at least once, whatever becomes of the worker or the broker."""

import logging
from datetime import datetime, timedelta
from uuid import UUID

from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string

from p232site.core.errors import Refused
from p232site.jobs.models import Job

logger = logging.getLogger(__name__)

LEASE = timedelta(minutes=5)
LONGEST_WAIT = timedelta(minutes=30)
MOST_ATTEMPTS = 60


def due_jobs(now: datetime) -> QuerySet[Job]:
    """Jobs that wait, and jobs whose worker has not been heard from."""
    unfinished = [Job.State.WAITING, Job.State.RUNNING]
    return Job.objects.filter(state__in=unfinished, due_at__lte=now).order_by("created_at")


def run(job_id: UUID | str, now: datetime) -> None:
    # One statement takes the job, so two workers given the same message cannot both have it.
    taken = (
        due_jobs(now)
        .filter(pk=job_id)
        .update(state=Job.State.RUNNING, attempts=F("attempts") + 1, due_at=now + LEASE)
    )
    if not taken:
        return
    job = Job.objects.get(pk=job_id)
    try:
        import_string(job.function)(*job.arguments)
    except Exception as error:
        _record_failure(job, error)
    else:
        job.state, job.finished_at, job.last_error = Job.State.DONE, timezone.now(), ""
    job.save()


def _record_failure(job: Job, error: Exception) -> None:
    # An exception's text can quote a claim, so only its kind is kept.
    job.last_error = type(error).__name__
    logger.error("Job %s (%s) failed with %s", job.pk, job.function, job.last_error)
    hopeless = isinstance(error, Refused) or job.attempts >= MOST_ATTEMPTS
    job.state = Job.State.FAILED if hopeless else Job.State.WAITING
    job.due_at = timezone.now() + min(timedelta(seconds=2 ** min(job.attempts, 20)), LONGEST_WAIT)
