"""Keeping a rehearsal and real claims apart. This runs before the settings are read."""

import os
import secrets
import sqlite3
from contextlib import closing
from pathlib import Path

from p232site.core.data_directory import DATABASE_FILE, USUAL_PLACE, data_directory, is_rehearsal
from p232site.core.errors import Refused

# A rehearsal must not reach a real database, broker, mail server or file store.
REAL_SERVICES = (
    "DATABASE_URL",
    "EMAIL_URL",
    "P232_ARRIVAL_HEADER",
    "P232_BASE_URL",
    "P232_FILES_URL",
    "P232_PROXIES",
    "P232_SEAL_CERTIFICATE",
    "P232_SECRET_KEY",
    "REDIS_URL",
)


def choose_directory() -> Path:
    """Point this process and its children at the rehearsal's directory, and at nothing else."""
    if not os.environ.get("P232_DATA_DIR"):
        os.environ["P232_DATA_DIR"] = f"{USUAL_PLACE}-rehearsal"
    directory = data_directory()
    if not is_rehearsal(directory) and _is_in_real_use(directory):
        raise Refused(
            f"{directory} is set up for real claims. "
            "Unset P232_DATA_DIR, or set it to a new folder, for a rehearsal."
        )
    for name in REAL_SERVICES:
        os.environ.pop(name, None)
    return directory


def choose_password(directory: Path) -> str:
    """Return `P232_DEMO_PASSWORD`, or else the last password, or a new one that is easy to type."""
    kept = directory / "password"
    if password := os.environ.get("P232_DEMO_PASSWORD"):
        kept.write_text(password)
    elif not (kept.exists() and kept.read_text()):
        letters = "".join(secrets.choice("abcdefghjkmnpqrstuvwxyz") for _ in range(12))
        kept.write_text(f"{letters[:4]}-{letters[4:8]}-{letters[8:]}")
    return kept.read_text()


def _is_in_real_use(directory: Path) -> bool:
    database = directory / DATABASE_FILE
    if not database.exists():
        return (directory / "secret-key").exists() and bool(os.environ.get("DATABASE_URL"))
    try:
        with closing(sqlite3.connect(database)) as connection:
            return bool(connection.execute("SELECT 1 FROM accounts_user").fetchone())
    except sqlite3.Error as error:
        return "no such table" not in str(error)
