"""A cheap test for whether any work of a kind is pending, since most of the time none is."""

from collections.abc import Callable, Iterable
from functools import cache, wraps
from typing import Any, TypeVar

from django.db import connection
from django.db.models import QuerySet

from p232site.accounts.models import User
from p232site.console.site import Task, TaskFinder

_Records = TypeVar("_Records", bound=QuerySet[Any])


def backlog(
    records: _Records,
) -> Callable[[Callable[[_Records, User], Iterable[Task]]], TaskFinder]:
    """Decorate a function that lists a user's tasks, so that it is skipped if `records` is empty.

    `records` is not filtered by permission, so the function must do that itself.
    """

    @cache
    def probe() -> tuple[str, tuple[Any, ...]]:
        # Cache the SQL, since Django takes far longer to build it than the database does to run it.
        return records.order_by().values("pk")[:1].query.sql_with_params()

    def decorate(narrow: Callable[[_Records, User], Iterable[Task]]) -> TaskFinder:
        @wraps(narrow)
        def find(user: User) -> Iterable[Task]:
            with connection.cursor() as cursor:
                cursor.execute(*probe())
                found = cursor.fetchall()
            return narrow(records.all(), user) if found else ()

        return find

    return decorate
