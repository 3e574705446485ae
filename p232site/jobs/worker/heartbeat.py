"""When the worker and the scheduler were last heard from."""

import logging
import time
from datetime import datetime, timedelta

from django.core.cache import cache
from django.db import Error, close_old_connections
from django.utils import timezone

logger = logging.getLogger(__name__)

WORKER, SCHEDULER = "worker", "scheduler"

SECONDS_BETWEEN_BEATS = 20

SILENCE = timedelta(minutes=2)

_next_beat: dict[str, float] = {}


def beat(part: str) -> None:
    if time.monotonic() < _next_beat.get(part, 0):
        return
    _next_beat[part] = time.monotonic() + SECONDS_BETWEEN_BEATS
    try:
        cache.set(f"heartbeat:{part}", timezone.now(), timeout=None)
    except Error:
        logger.exception("The %s cannot reach the database.", part)
        close_old_connections()


def last_heard(part: str) -> datetime | None:
    moment: datetime | None = cache.get(f"heartbeat:{part}")
    return moment


def is_alive(part: str, now: datetime) -> bool:
    moment = last_heard(part)
    return moment is not None and now - moment < SILENCE
