"""How recurring work last went: each sweep, and the backup. It is kept in the shared cache."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.core.cache import cache

from p232site.core.logs import describe

BACKUP = "backup"
# Work may wait this long for a busy worker before it counts as overdue.
GRACE = timedelta(minutes=15)

_WATCHED_SINCE = "routine:watched-since"


@dataclass(frozen=True)
class Routine:
    name: str
    succeeded_at: datetime | None
    error: str  # why its latest run failed, if it did
    is_overdue: bool

    def __str__(self) -> str:
        return self.name.replace("-", " ").capitalize()

    @property
    def is_well(self) -> bool:
        return not (self.error or self.is_overdue)


def sweep_of(task: str) -> str | None:
    """Return the name under which a Celery task is scheduled, if it is a sweep."""
    return next((name for name, entry in _schedule().items() if entry["task"] == task), None)


def note_success(name: str, now: datetime) -> None:
    cache.set(f"routine:{name}", (now, ""), timeout=None)


def note_failure(name: str, error: BaseException) -> None:
    succeeded_at, _ = cache.get(f"routine:{name}", (None, ""))
    cache.set(f"routine:{name}", (succeeded_at, describe(error)), timeout=None)


def start_watching(now: datetime) -> None:
    """Start the clock for work that has never succeeded, unless it is running already."""
    if cache.get(_WATCHED_SINCE) is None:
        cache.set(_WATCHED_SINCE, now, timeout=None)


def sweeps(now: datetime) -> list[Routine]:
    """Return every sweep. One is overdue once it has missed a whole turn."""
    turns = {name: timedelta(seconds=entry["schedule"]) for name, entry in _schedule().items()}
    return _routines({name: 2 * turn + GRACE for name, turn in turns.items()}, now)


def backup(now: datetime) -> Routine:
    is_expected = settings.P232_BACKUP_HOURS and not settings.P232_REHEARSAL
    longest_gap = timedelta(hours=settings.P232_BACKUP_HOURS) if is_expected else timedelta.max
    return _routines({BACKUP: longest_gap}, now)[0]


def _routines(longest_gaps: dict[str, timedelta], now: datetime) -> list[Routine]:
    noted = cache.get_many([_WATCHED_SINCE, *(f"routine:{name}" for name in longest_gaps)])
    found = []
    for name, longest_gap in longest_gaps.items():
        succeeded_at, error = noted.get(f"routine:{name}", (None, ""))
        gap = now - (succeeded_at or noted.get(_WATCHED_SINCE, now))
        found.append(Routine(name, succeeded_at, error, is_overdue=gap > longest_gap))
    return found


def _schedule() -> dict[str, dict[str, Any]]:
    entries: dict[str, dict[str, Any]] = settings.CELERY_BEAT_SCHEDULE
    return {name: entry for name, entry in entries.items() if name != "run-jobs"}
