from celery import shared_task
from django.utils import timezone

from committee.casework.actions.desk import count_warnings


@shared_task
def sweep_warnings() -> None:
    count_warnings(timezone.now())
