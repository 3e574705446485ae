"""Handing work to the worker."""

from collections.abc import Callable, Iterable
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
    return enqueue_each(function, [ids], priority=priority)[0]


def enqueue_each(
    function: Callable[..., object],
    calls: Iterable[Iterable[UUID | int | str]],
    *,
    priority: Job.Priority = Job.Priority.USUAL,
) -> list[Job]:
    """Queue a job for each list of ids, in one insert."""
    jobs = Job.objects.bulk_create(
        Job(
            function=f"{function.__module__}.{function.__name__}",
            arguments=[str(identifier) for identifier in ids],
            priority=priority,
            created_at=(now := timezone.now()),
            due_at=now,
        )
        for ids in calls
    )
    if jobs:
        wake_worker()
    return jobs


def wake_worker() -> None:
    # Celery is slow to import, and most requests and commands queue no job.
    from p232site.jobs.worker import broker

    transaction.on_commit(broker.nudge)
