"""What the console's first page says is waiting for someone."""

from collections.abc import Iterator

from django.urls import reverse

from claims.models import Claim, State
from p232site.accounts.models import Role, User
from p232site.console.site import Task


def tasks_for(user: User) -> Iterator[Task]:
    claims, queue = Claim.objects.reviewable_by(user), reverse("console:claims")
    if Role.SECRETARIAT in user.roles:
        if count := claims.filter(state=State.LODGED).count():
            yield Task(f"Check and refer {_claims(count)}", queue)
    elif Role.COMMITTEE in user.roles and (
        count := claims.filter(state=State.UNDER_REVIEW).count()
    ):
        yield Task(f"Review {_claims(count)}", queue)


def _claims(count: int) -> str:
    return f"{count:,} claim{'s' * (count != 1)}"
