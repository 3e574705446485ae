"""What the console's first page says is waiting for someone."""

from collections.abc import Iterator

from django.db.models import Q
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone

from claims.models import UNDECIDED, InformationRequest
from committee.casework.queries.access import (
    DELIBERATORS,
    cases_for,
    messages_open_to,
    requests_put_to,
)
from committee.casework.queries.waiting import Whom, advice_awaited, waiting_on
from committee.casework.views.base import review_url
from committee.members.models import Referral
from p232site.accounts.models import Role, User
from p232site.console.site import Task
from p232site.core.london import format_date, london_date


def tasks_for(user: User) -> Iterator[Task]:
    if Role.SECRETARIAT in user.roles:
        yield from _for_secretariat(user)
    elif user.roles.intersection(DELIBERATORS):
        yield from _for_member(user)
    if user.roles & {Role.SYSTEM_OPERATOR, Role.DISTRIBUTOR}:
        for request in requests_put_to(user).outstanding().select_related("claim"):
            yield Task(
                f"Answer a request about {request.claim} by {format_date(request.due_on)}",
                reverse("console:request", args=[request.pk]),
            )


def _for_secretariat(user: User) -> Iterator[Task]:
    claims = cases_for(user)
    if count := claims.filter(waiting_on(Whom.SECRETARIAT)).count():
        yield Task(f"Check and refer {_claims(count)}", _queue(waiting=Whom.SECRETARIAT))
    if count := messages_open_to(user).unanswered().count():
        yield Task(f"Answer {count:,} message{pluralize(count)}", reverse("console:messages"))
    today = london_date(timezone.now())
    late = InformationRequest.objects.outstanding().filter(claim__in=claims, due_on__lt=today)
    for request in late.select_related("claim"):
        yield Task(
            f"Chase the {request.get_addressee_display()}: its answer on {request.claim} is late",
            review_url(request.claim, "requests"),
        )


def _for_member(user: User) -> Iterator[Task]:
    claims, now = cases_for(user).filter(state__in=UNDECIDED), timezone.now()
    seats = user.appointments.in_force(now).voting().values("committee")
    theirs = Referral.objects.deciding().filter(committee__in=seats).values("claim")
    if count := claims.filter(waiting_on(Whom.COMMITTEE), pk__in=theirs).count():
        yield Task(f"Review {_claims(count)}", _queue(waiting=Whom.COMMITTEE))
    asked = advice_awaited().filter(Q(expert=user) | Q(committee__in=seats), claim__in=claims)
    for referral in asked.select_related("claim"):
        yield Task(f"Advise on {referral.claim}", review_url(referral.claim, "advice"))


def _queue(**filters: str) -> str:
    return reverse("console:claims", query=filters)


def _claims(count: int) -> str:
    return f"{count:,} claim{pluralize(count)}"
