from celery import shared_task
from django.utils import timezone

from claims.actions.extensions import end_spent_extension
from claims.models import Claim, State
from claims.reminders import send_reminders


@shared_task
def sweep_deadlines() -> None:
    now = timezone.now()
    extended = Claim.objects.filter(state=State.EXTENSION_REQUESTED)
    for claim_id in extended.values_list("pk", flat=True):
        end_spent_extension(claim_id=claim_id, now=now)
    send_reminders(now)
