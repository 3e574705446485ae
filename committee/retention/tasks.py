from celery import shared_task
from django.utils import timezone

from committee.retention.actions.sweep import sweep


@shared_task
def tidy_up() -> None:
    sweep(timezone.now())
