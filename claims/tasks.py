from celery import shared_task
from django.utils import timezone

from claims.reminders import send_reminders


@shared_task
def sweep_deadlines() -> None:
    send_reminders(timezone.now())
