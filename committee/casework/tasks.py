from celery import shared_task
from django.utils import timezone

from committee.casework.actions.desk import count_warnings
from committee.casework.actions.previews import queue_previews
from p232site.jobs.worker.runner import is_rush


@shared_task
def sweep_warnings() -> None:
    if not is_rush(now := timezone.now()):
        count_warnings(now)


@shared_task
def sweep_previews() -> None:
    if not is_rush(timezone.now()):
        queue_previews()
