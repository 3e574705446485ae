"""Kinds of waiting work. At any moment most have none, and finding that out must cost little."""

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
    """For a function that narrows `records` to one person's tasks. It is skipped if there are none.

    The records are anyone's, so the function must still pass them through the person's gate.
    """

    @cache
    def probe() -> tuple[str, tuple[Any, ...]]:
        # Django takes many times longer to write this than the database does to answer it.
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
