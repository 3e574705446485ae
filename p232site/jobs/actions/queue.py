"""Handing work to the worker."""

from collections.abc import Callable
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from p232site.jobs.models import Job


def enqueue(
    function: Callable[..., object],
    *ids: UUID | int | str,
    priority: Job.Priority = Job.Priority.USUAL,
) -> Job:
    """Queue a call to a module-level function, to run once the current transaction commits.

    The function gets each id as a string. It may run more than once, so it must be safe to repeat.
    If it raises `Refused` it has failed; after any other error it is tried again.
    """
    now = timezone.now()
    job = Job.objects.create(
        function=f"{function.__module__}.{function.__name__}",
        arguments=[str(identifier) for identifier in ids],
        priority=priority,
        created_at=now,
        due_at=now,
    )
    wake_worker()
    return job


def wake_worker() -> None:
    # Celery is slow to import, and most requests and commands queue no job.
    from p232site.jobs.worker import broker

    transaction.on_commit(broker.nudge)
