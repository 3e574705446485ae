from contextlib import ExitStack

from celery import shared_task
from django.utils import timezone

from claims.actions.extensions import end_spent_extension
from claims.actions.reminders import send_reminders
from claims.models import Claim, State


@shared_task
def sweep_deadlines() -> None:
    """End spent extensions, then send reminders. A step that fails stops none of the others."""
    now = timezone.now()
    extended = Claim.objects.filter(state=State.EXTENSION_REQUESTED)
    with ExitStack() as steps:  # which runs them all, last first, and then raises any error
        steps.callback(send_reminders, now)
        for claim_id in extended.values_list("pk", flat=True):
            steps.callback(end_spent_extension, claim_id=claim_id, now=now)
