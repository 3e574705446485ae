"""What casework does when an event, its instructions or a Party's claims change."""

from collections.abc import Collection
from datetime import datetime

from django.dispatch import receiver

from claims.models import UNDECIDED, Claim
from claims.signals import claim_handed_over
from committee.casework.actions.assessments import start_assessment
from committee.casework.actions.handover import pass_papers
from p232site.jobs.actions import queue
from p232site.jobs.models import Job
from p232site.market.models import Event
from p232site.market.signals import event_changed, instructions_changed


@receiver([event_changed, instructions_changed])
def start_assessments(event: Event, party_ids: Collection[int] = (), **_: object) -> None:
    """Assess the claims that the change affects, since a lodged schedule is frozen."""
    claims = Claim.objects.filter(event=event, state__in=UNDECIDED, assessment__schedule=None)
    if party_ids:
        claims = claims.filter(party__in=party_ids)
    for claim_id in claims.exclude(schedule=None).values_list("pk", flat=True):
        queue.enqueue(start_assessment, claim_id, priority=Job.Priority.LOW)


@receiver(claim_handed_over)
def pass_papers_to_heir(claim: Claim, heir: Claim, now: datetime, **_: object) -> None:
    pass_papers(claim, heir, now)
