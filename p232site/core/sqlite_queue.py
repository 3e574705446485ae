"""A queue for SQLite's writers, across threads and processes.

SQLite's own `busy_timeout` only sleeps and tries again, so a process that takes the write lock
again at once can starve every other. Here each writer waits for the one that came before it.

The queue decides only the order. SQLite's lock still keeps writers apart, so it does no harm if a
writer dies in the queue, or two join it at the same instant, or another program ignores it.
"""

import fcntl
import os
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, TypeVar

from django.db import OperationalError

_SECONDS_BETWEEN_TRIES = 0.001
_TAKEN = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_BUSY_RECOVERY)

_Result = TypeVar("_Result")


def write_in_turn(write: Callable[[], _Result], *, database: str, seconds: float) -> _Result:
    """Call `write`, which needs the write lock, once earlier writers have had it.

    Raise SQLite's OperationalError if the lock is still taken after `seconds`.
    """
    gives_up = time.monotonic() + seconds
    with _place_in(Path(f"{database}-queue")) as ahead:
        while ahead and _is_waiting(ahead) and time.monotonic() < gives_up:
            time.sleep(_SECONDS_BETWEEN_TRIES)
        while True:
            try:
                return write()
            except OperationalError as error:
                code = getattr(error.__cause__, "sqlite_errorcode", 0)
                if code not in _TAKEN or time.monotonic() >= gives_up:
                    raise
            time.sleep(_SECONDS_BETWEEN_TRIES)


@contextmanager
def _place_in(queue: Path) -> Iterator[IO[str] | None]:
    """Join the queue, and yield the file of the writer ahead, if there is one.

    Each writer keeps a file of its own locked while it waits. `queue` is the last writer's file.
    """
    ahead, new = None, queue.with_name(f"{queue.name}.{os.getpid()}.{threading.get_ident()}")
    with ExitStack() as files:
        with suppress(OSError):  # On a full disk, go without a place.
            own = files.enter_context(new.open("w"))
            fcntl.flock(own, fcntl.LOCK_EX)
            # Closing the file would not unlock it if this process had forked meanwhile.
            files.callback(fcntl.flock, own, fcntl.LOCK_UN)
            with suppress(OSError):
                ahead = files.enter_context(queue.open())
            new.replace(queue)
        yield ahead


def _is_waiting(writer: IO[str]) -> bool:
    try:
        fcntl.flock(writer, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    return False
