"""Running each job at least once, whatever becomes of the worker or the broker."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta

from django.conf import settings
from django.db import Error, connection
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string

from p232site.core.errors import Refused
from p232site.core.logs import describe
from p232site.jobs.models import Job, JobQuerySet
from p232site.jobs.worker import heartbeat

logger = logging.getLogger(__name__)

# With `MOST_ATTEMPTS`, this gives 25 hours of retries, which outlasts a daily quota on mail.
LONGEST_WAIT = timedelta(minutes=10)

MOST_ATTEMPTS = 160
# A rush is `RUSH_SIZE` unfinished low-priority jobs (receipts) queued within `RUSH_LOOKS_BACK`. It
# means that many people are signing at once.
RUSH_SIZE, RUSH_LOOKS_BACK = 5, timedelta(seconds=5)

_UNFINISHED = Q(state__in=[Job.State.WAITING, Job.State.RUNNING])
_SLOW = Q(priority=Job.Priority.LOW)


def is_rush(now: datetime) -> bool:
    recent = Job.objects.filter(_UNFINISHED, _SLOW, created_at__range=(now - RUSH_LOOKS_BACK, now))
    return recent[RUSH_SIZE - 1 :].exists()


def due_jobs(now: datetime) -> JobQuerySet:
    """Return the jobs that are due, including any whose worker has stopped renewing its lease.

    While many people are signing at once, recent low-priority jobs (their receipts) are left out.
    """
    due = Job.objects.filter(_UNFINISHED, due_at__lte=now)
    return due.exclude(_SLOW, created_at__gt=now - LONGEST_WAIT) if is_rush(now) else due


def take_next_job(now: datetime) -> Job | None:
    due = due_jobs(now)
    while job := due.in_turn().first():
        # The update matches the job only as it was read, so two workers cannot both take it.
        unchanged = due.filter(pk=job.pk, attempts=job.attempts)
        if job.attempts >= MOST_ATTEMPTS:
            unchanged.update(state=Job.State.FAILED, last_error="The worker stopped while on it")
            continue
        job.attempts += 1
        if unchanged.update(state=Job.State.RUNNING, attempts=job.attempts, due_at=now + _lease()):
            return job
    return None


def run(job: Job) -> None:
    try:
        with _lease_kept(job):
            import_string(job.function)(*job.arguments)
    except Exception as error:
        logger.exception("Job %s (%s) failed on attempt %s.", job.pk, job.function, job.attempts)
        hopeless = isinstance(error, Refused) or job.attempts >= MOST_ATTEMPTS
        wait = min(timedelta(seconds=2 ** min(job.attempts, 20)), LONGEST_WAIT)
        _this_attempt(job).update(
            state=Job.State.FAILED if hopeless else Job.State.WAITING,
            due_at=timezone.now() + wait,
            last_error=describe(error),
        )
    else:
        done = {"state": Job.State.DONE, "finished_at": timezone.now(), "last_error": ""}
        Job.objects.filter(pk=job.pk).update(**done)


def _lease() -> timedelta:
    return timedelta(seconds=settings.P232_JOB_LEASE_SECONDS)


def _this_attempt(job: Job) -> QuerySet[Job]:
    """Select the job's row, unless its lease has lapsed and another worker has taken it."""
    return Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempts=job.attempts)


@contextmanager
def _lease_kept(job: Job) -> Iterator[None]:
    """Keep renewing the job's lease while it runs. It is short, so a dead worker soon loses it."""
    finished = threading.Event()

    def renew() -> None:
        while not finished.wait(_lease().total_seconds() / 4):
            with suppress(Error):
                _this_attempt(job).update(due_at=timezone.now() + _lease())
            heartbeat.beat(heartbeat.WORKER)
            connection.close()

    keeper = threading.Thread(target=renew, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        finished.set()
        keeper.join()
