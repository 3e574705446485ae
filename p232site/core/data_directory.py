"""The data directory. Nothing here needs Django's settings, because they depend on it."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from p232site.core.errors import Refused

USUAL_PLACE = "~/.local/share/p232"

DATABASE_FILE = "p232.sqlite3"

REHEARSAL_MARK = "REHEARSAL"


def data_directory() -> Path:
    """Return `P232_DATA_DIR`. If it is missing, create it so that only its owner can read it."""
    directory = Path(os.environ.get("P232_DATA_DIR") or USUAL_PLACE).expanduser().resolve()
    try:
        directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise Refused(f"P232_DATA_DIR: {directory} cannot be made ({error.strerror}).") from error
    if not os.access(directory, os.R_OK | os.W_OK | os.X_OK):
        raise Refused(f"P232_DATA_DIR: this user may not write to {directory}.")
    return directory


def is_rehearsal(directory: Path) -> bool:
    return (directory / REHEARSAL_MARK).exists()


def mark_as_rehearsal(directory: Path) -> None:
    (directory / REHEARSAL_MARK).write_text("Everything in this folder is fictional.\n")


@contextmanager
def lock_directory(directory: Path) -> Iterator[None]:
    """Lock the directory against a second p232. The system frees the lock if its holder dies."""
    with (directory / "lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Refused(f"p232 is already running on {directory}. Stop it first.") from None
        yield
