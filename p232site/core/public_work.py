"""Throttling for costly public pages.

In each web process they may use one thread at a time, and only a share of its time.
"""

import math
import threading
import time
from collections.abc import Callable
from functools import wraps
from http import HTTPStatus

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from p232site.core.rate_limits import seconds_to_wait, sender_of

_View = Callable[[HttpRequest], HttpResponse]
_SECONDS_IN_A_BURST = 3.0


class Share:
    """An allowance of working seconds, which refills at `P232_PUBLIC_PERCENT` of real time."""

    def __init__(self) -> None:
        self._busy = threading.Lock()
        self._seconds, self._counted_at = _SECONDS_IN_A_BURST, time.monotonic()

    def take(self) -> int:
        """Reserve the thread and return 0, or return the seconds to wait before trying again.

        A caller that gets 0 must call `give_back` when it has finished.
        """
        if not self._busy.acquire(blocking=False):
            return 2
        self._count(spent=False)
        if self._seconds > 0:
            return 0
        self._busy.release()
        return 1 + math.ceil(-self._seconds * 100 / int(settings.P232_PUBLIC_PERCENT))

    def give_back(self) -> None:
        self._count(spent=True)
        self._busy.release()

    def _count(self, *, spent: bool) -> None:
        now = time.monotonic()
        pace = int(settings.P232_PUBLIC_PERCENT) / 100 - spent
        self._seconds = min(self._seconds + pace * (now - self._counted_at), _SECONDS_IN_A_BURST)
        self._counted_at = now


share = Share()


def public_work(view: _View) -> _View:
    """Throttle a public view whose POST is costly. Excess requests get a 429 and never queue."""

    @wraps(view)
    def bounded(request: HttpRequest) -> HttpResponse:
        if request.method != "POST":
            return view(request)
        if wait := share.take():
            return _refusal(request, "The calculators are busy with other people’s figures.", wait)
        try:
            most, caller = settings.P232_PUBLIC_CALLS, f"public:{sender_of(request)}"
            if wait := seconds_to_wait(caller, most=most, seconds=60):
                return _refusal(request, f"One address may ask for {most} results a minute.", wait)
            return view(request)
        finally:
            share.give_back()

    return bounded


def _refusal(request: HttpRequest, cause: str, wait: int) -> HttpResponse:
    context = {"cause": cause, "wait": wait}
    response = render(request, "busy.html", context, status=HTTPStatus.TOO_MANY_REQUESTS)
    response["Retry-After"] = wait
    return response
