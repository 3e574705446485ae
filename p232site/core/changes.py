"""How anything is changed: in one transaction, and one change at a time.

SQLite has a single writer anyway. On PostgreSQL an advisory lock gives the same guarantee, which
the audit chain needs and which leaves no two rules to race: whatever a change reads inside its
function is still true when it commits. So read records afresh inside it, and do slow work (parsing,
hashing, rendering) before calling it.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar

from django.db import connection, transaction

_WRITER_LOCK = 232
# Most changes call others, if only to write their audit entry.
_holds_lock = ContextVar("holds_lock", default=False)

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


@contextmanager
def changing(*, savepoint: bool = True) -> Iterator[None]:
    """With no savepoint, its failure undoes the change around it too, even if that catches it."""
    with transaction.atomic(savepoint=savepoint):
        if connection.vendor == "postgresql" and not _holds_lock.get():
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_WRITER_LOCK])
        before = _holds_lock.set(True)
        try:
            yield
        finally:
            _holds_lock.reset(before)


def change(action: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Run `action`, its audit entry and its follow-up jobs together or not at all."""

    @wraps(action)
    def run(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        with changing():
            return action(*args, **kwargs)

    return run
