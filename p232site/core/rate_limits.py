"""Fixed-window rate limits, counted in the cache that every process shares."""

import time

from allauth.core.internal.ratelimit import get_ip
from django.core.cache import cache
from django.http import HttpRequest


def sender_of(request: HttpRequest) -> str:
    """Return the address that a limit counts by, as the limits on signing in do.

    It leaves out what the sender can vary at will: the port, and all but an IPv6 address's /64.
    """
    return str(get_ip(request))


def seconds_to_wait(key: str, *, most: int, seconds: int, cost: int = 1) -> int:
    """Count a call and return 0, or return the seconds to wait if it would exceed `most`."""
    window, gone = divmod(int(time.time()), seconds)
    key = f"rate:{key}:{window}"
    if (used := cache.get(key, 0) + cost) > most:
        return seconds - gone
    if cost:
        cache.set(key, used, seconds)
    return 0
