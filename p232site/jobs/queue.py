"""Handing work to the worker: `from p232site.jobs import queue`."""

import logging
from collections.abc import Callable
from functools import partial
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from p232site.jobs.models import Job

logger = logging.getLogger(__name__)


def enqueue(function: Callable[..., object], *ids: UUID | int | str) -> Job:
    """Owe a call to a module-level function, from the moment the current transaction commits.

    The function gets each id as a string. It may run more than once, so it must be safe to repeat.
    """
    now = timezone.now()
    job = Job.objects.create(
        function=f"{function.__module__}.{function.__name__}",
        arguments=[str(identifier) for identifier in ids],
        created_at=now,
        due_at=now,
    )
    transaction.on_commit(partial(dispatch, job.pk))
    return job


def dispatch(job_id: UUID) -> None:
    from p232site.celery import app

    try:
        app.send_task("p232site.jobs.tasks.run_job", args=[str(job_id)], retry=False)
    except Exception as error:
        # The job is safe in its table, and the sweep will send it when the broker is back.
        logger.warning("Job %s waits for the broker: %s", job_id, type(error).__name__)
