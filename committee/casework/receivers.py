"""What casework does when an event, its instructions, a claim or a request changes."""

from collections.abc import Collection
from datetime import datetime

from django.dispatch import receiver

from claims.models import UNDECIDED, Claim, InformationRequest
from claims.signals import claim_handed_over, request_answered
from committee.casework.actions.assessments import start_assessment
from committee.casework.actions.handover import pass_papers
from committee.casework.actions.unread import announce_answer
from committee.casework.models import UnreadAnswer
from p232site.accounts.models import User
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
    keys = claims.exclude(schedule=None).values_list("pk")
    queue.enqueue_each(start_assessment, keys, priority=Job.Priority.LOW)


@receiver(claim_handed_over)
def pass_papers_to_heir(claim: Claim, heir: Claim, now: datetime, **_: object) -> None:
    pass_papers(claim, heir, now)


@receiver(request_answered)
def tell_asker(request: InformationRequest, by: User, now: datetime, **_: object) -> None:
    announce_answer(
        UnreadAnswer(
            claim=request.claim,
            request=request,
            asked_by=request.asked_by,
            answered_by=by,
            answered_at=now,
        )
    )
