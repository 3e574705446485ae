"""Tasks for the console's first page: messages, requests for information and advice."""

from collections.abc import Iterator

from django.db.models import Q, QuerySet
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone

from claims.models import UNDECIDED, InformationRequest, Message
from committee.casework.queries.access import (
    DELIBERATORS,
    cases_for,
    messages_open_to,
    requests_put_to,
)
from committee.casework.queries.waiting import advice_awaited
from committee.casework.views.base import review_url
from committee.members.models import Referral
from committee.members.queries import committees_of
from p232site.accounts.models import Role, User
from p232site.console.backlogs import backlog
from p232site.console.site import Task
from p232site.core.london import format_date, london_date


def tasks_for(user: User) -> Iterator[Task]:
    if Role.SECRETARIAT in user.roles:
        yield from _messages(user)
        yield from _late_answers(user)
    elif user.roles.intersection(DELIBERATORS):
        yield from _advice(user)
    if user.roles & {Role.SYSTEM_OPERATOR, Role.DISTRIBUTOR}:
        for request in requests_put_to(user).outstanding().select_related("claim"):
            yield Task(
                f"Answer a request about {request.claim} by {format_date(request.due_on)}",
                reverse("console:request", args=[request.pk]),
            )


@backlog(Message.objects.unanswered())
def _messages(unanswered: QuerySet[Message], user: User) -> Iterator[Task]:
    if count := (unanswered & messages_open_to(user)).count():
        yield Task(f"Answer {count:,} message{pluralize(count)}", reverse("console:messages"))


@backlog(InformationRequest.objects.outstanding())
def _late_answers(requests: QuerySet[InformationRequest], user: User) -> Iterator[Task]:
    late = requests.filter(cases_for(user).has("claim"), due_on__lt=london_date(timezone.now()))
    for request in late.select_related("claim"):
        yield Task(
            f"Chase the {request.get_addressee_display()}: its answer on {request.claim} is late",
            review_url(request.claim, "requests"),
        )


@backlog(advice_awaited())
def _advice(awaited: QuerySet[Referral], user: User) -> Iterator[Task]:
    theirs = Q(expert=user) | Q(committee__in=committees_of(user, timezone.now()))
    undecided = cases_for(user).filter(state__in=UNDECIDED)
    for referral in awaited.filter(theirs, undecided.has("claim")).select_related("claim"):
        yield Task(f"Advise on {referral.claim}", review_url(referral.claim, "advice"))
