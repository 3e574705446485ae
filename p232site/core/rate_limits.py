"""Fixed-window rate limits, counted in the cache that every process shares."""

import time

from django.core.cache import cache


def seconds_to_wait(key: str, *, most: int, seconds: int, cost: int = 1) -> int:
    """Count a call and return 0, or return the seconds to wait if it would exceed `most`."""
    window, gone = divmod(int(time.time()), seconds)
    key = f"rate:{key}:{window}"
    if (used := cache.get(key, 0) + cost) > most:
        return seconds - gone
    cache.set(key, used, seconds)
    return 0
