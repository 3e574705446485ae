"""Tasks for the console's first page: messages, requests, advice and unread answers."""

from collections.abc import Iterator

from django.db.models import Q, QuerySet
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone

from claims.models import UNDECIDED, InformationRequest, Message
from committee.casework.models import UnreadAnswer
from committee.casework.queries.access import (
    DELIBERATORS,
    cases_for,
    messages_open_to,
    requests_put_to,
)
from committee.casework.queries.unread import readers_of, unread_answers
from committee.casework.queries.waiting import advice_awaited
from committee.casework.views.base import review_url
from committee.members.models import Referral
from committee.members.queries import committees_of
from p232site.accounts.models import Role, User
from p232site.console.backlogs import backlog
from p232site.console.site import Task
from p232site.core.london import format_date, london_date

_ANSWERS_LISTED = 5


def tasks_for(user: User) -> Iterator[Task]:
    if user.roles.intersection(DELIBERATORS):
        yield from _unread_answers(user)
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


@backlog(unread_answers())
def _unread_answers(unread: QuerySet[UnreadAnswer], user: User) -> Iterator[Task]:
    readers = readers_of(list(unread.filter(cases_for(user).has("claim"))))
    theirs = [answer for answer, people in readers.items() if user in people]
    for answer in theirs[:_ANSWERS_LISTED]:
        yield Task(f"Read {answer.what} on {answer.claim}", answer.get_absolute_url())
    if more := len(theirs[_ANSWERS_LISTED:]):
        queue = reverse("console:claims", query={"needs": "unread", "status": "all"})
        yield Task(f"Read {more:,} more answer{pluralize(more)}", queue)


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
