"""Changes to the database: each runs in one transaction, and only one runs at a time.

SQLite has a single writer anyway. On PostgreSQL an advisory lock gives the same guarantee, which
the audit chain needs and which leaves no two rules to race: whatever a change reads inside its
function is still true when it commits. So read records afresh inside it, and do slow work (parsing,
hashing, rendering) before calling it. On both, those who wait are served in order of arrival.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

from django.db import connection, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.dispatch import receiver

from p232site.core.sqlite_queue import write_in_turn

_WRITER_LOCK = 232
SECONDS_FOR_A_TURN = 25.0
# PostgreSQL ends a change whose client has said nothing for this long, so that others can go on.
SECONDS_STALLED = 90
# The timeouts and lock are local to the transaction, so they also work behind a connection pooler.
_TAKE_TURN = (
    "SELECT set_config('lock_timeout', %s, true), "
    "set_config('idle_in_transaction_session_timeout', %s, true), pg_advisory_xact_lock(%s)"
)
_WRITES = ("BEGIN", "INSERT", "UPDATE", "DELETE")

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
    with transaction.atomic(savepoint=savepoint):
        if connection.vendor == "postgresql":
            milliseconds = int(1000 * _seconds_to_wait())
            with connection.cursor() as cursor:
                cursor.execute(_TAKE_TURN, [f"{milliseconds}", f"{SECONDS_STALLED}s", _WRITER_LOCK])
        _next_wait.set(None)
        before = _holds_lock.set(True)
        try:
            yield
        finally:
            _holds_lock.reset(before)


@receiver(connection_created)
def _join_sqlite_queue(connection: BaseDatabaseWrapper, **_: object) -> None:
    if connection.vendor == "sqlite" and _write_in_turn not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, _write_in_turn)


def _write_in_turn(
    execute: Callable[..., object], sql: str, params: object, many: bool, context: dict[str, Any]
) -> object:
    """Queue whatever takes SQLite's write lock: a transaction, or one statement outside any."""
    database = context["connection"]
    sqlite = database.connection
    if sqlite.in_transaction or many or not sql.startswith(_WRITES) or database.is_in_memory_db():
        return execute(sql, params, many, context)
    sqlite.execute("PRAGMA busy_timeout = 0")
    try:
        return write_in_turn(
            partial(execute, sql, params, many, context),
            database=database.settings_dict["NAME"],
            seconds=_seconds_to_wait(),
        )
    finally:
        sqlite.execute(f"PRAGMA busy_timeout = {SECONDS_FOR_A_TURN * 1000:.0f}")


def _seconds_to_wait() -> float:
    return _next_wait.get() or SECONDS_FOR_A_TURN


def change(action: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Make `action` commit with its audit entry and follow-up jobs, under the write lock."""

    @wraps(action)
    def run(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        with changing():
            return action(*args, **kwargs)

    return run
