"""Counting what one caller does in a stretch of time. The cache is shared by every process."""

import time

from django.core.cache import cache


def seconds_to_wait(key: str, *, most: int, seconds: int, cost: int = 1) -> int:
    """Count this, and return 0; or, if it would pass `most`, how long until it would not."""
    window, gone = divmod(int(time.time()), seconds)
    key = f"rate:{key}:{window}"
    if (used := cache.get(key, 0) + cost) > most:
        return seconds - gone
    cache.set(key, used, seconds)
    return 0
