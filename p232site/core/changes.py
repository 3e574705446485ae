"""Changes to the database: each runs in one transaction, and only one runs at a time.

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
SECONDS_FOR_A_TURN = 25.0
# PostgreSQL ends a change whose client has said nothing for this long, so that others can go on.
SECONDS_STALLED = 90
# The timeouts and lock are local to the transaction, so they also work behind a connection pooler.
_TAKE_TURN = (
    "SELECT set_config('lock_timeout', %s, true), "
    "set_config('idle_in_transaction_session_timeout', %s, true), pg_advisory_xact_lock(%s)"
)

# Changes nest, if only to write an audit entry, and only the outermost takes the lock.
_holds_lock = ContextVar("holds_lock", default=False)
_next_wait: ContextVar[float | None] = ContextVar("next_wait", default=None)

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    """Limit how long the first change inside this block waits for the write lock."""
    before = _next_wait.set(seconds)
    try:
        yield
    finally:
        _next_wait.reset(before)


@contextmanager
def changing(*, savepoint: bool = True) -> Iterator[None]:
    """Open a transaction that holds the write lock. Raise OperationalError if the wait times out.

    Without `savepoint`, a failure also undoes the enclosing change, even if that catches it.
    """
    if _holds_lock.get():
        with transaction.atomic(savepoint=savepoint):
            yield
        return
    milliseconds = int(1000 * (_next_wait.get() or SECONDS_FOR_A_TURN))
    with _sqlite_waiting(milliseconds), transaction.atomic(savepoint=savepoint):
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute(_TAKE_TURN, [f"{milliseconds}", f"{SECONDS_STALLED}s", _WRITER_LOCK])
        _next_wait.set(None)
        before = _holds_lock.set(True)
        try:
            yield
        finally:
            _holds_lock.reset(before)


@contextmanager
def _sqlite_waiting(milliseconds: int) -> Iterator[None]:
    if connection.vendor != "sqlite":
        yield
        return
    connection.ensure_connection()
    connection.connection.execute(f"PRAGMA busy_timeout = {milliseconds}")
    try:
        yield
    finally:
        if connection.connection:
            connection.connection.execute(f"PRAGMA busy_timeout = {SECONDS_FOR_A_TURN * 1000:.0f}")


def change(action: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Make `action` commit with its audit entry and follow-up jobs, under the write lock."""

    @wraps(action)
    def run(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        with changing():
            return action(*args, **kwargs)

    return run
