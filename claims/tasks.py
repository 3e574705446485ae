from celery import shared_task
from django.utils import timezone

from claims.actions.extensions import end_spent_extension
from claims.actions.reminders import send_reminders
from claims.models import Claim, State


@shared_task
def sweep_deadlines() -> None:
    now = timezone.now()
    extended = Claim.objects.filter(state=State.EXTENSION_REQUESTED)
    for claim_id in extended.values_list("pk", flat=True):
        end_spent_extension(claim_id=claim_id, now=now)
    send_reminders(now)
