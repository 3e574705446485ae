"""When a request arrived. Deadlines are judged by this, not by when it was handled."""

from collections.abc import Callable
from datetime import datetime, timedelta

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from p232site.core.changes import SECONDS_FOR_A_TURN, waiting_at_most
from p232site.core.digests import digest_of_repr

ARRIVED_AT = "p232.arrived_at"
_LEAST_WAIT = 0.5
_FIRST_SENT = "p232_first_sent"
_FIRST_SENDING_COUNTS_FOR = timedelta(hours=12)

Handler = Callable[[HttpRequest], HttpResponse]


def stamp_arrival(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        queued = timezone.now() - request.META.setdefault(ARRIVED_AT, timezone.now())
        # Take the time already spent in the server's queue off the wait for the write lock.
        with waiting_at_most(max(SECONDS_FOR_A_TURN - queued.total_seconds(), _LEAST_WAIT)):
            return get_response(request)

    return middleware


def arrived_at(request: HttpRequest) -> datetime:
    moment: datetime = request.META[ARRIVED_AT]
    return moment


def first_sent_at(request: HttpRequest) -> datetime:
    """Return when this form first arrived, which is earlier if an outage turned it away."""
    stamp = request.get_signed_cookie(
        _FIRST_SENT, None, salt=_fingerprint(request), max_age=_FIRST_SENDING_COUNTS_FOR
    )
    return datetime.fromisoformat(stamp) if stamp else arrived_at(request)


def remember_sending(request: HttpRequest, response: HttpResponse) -> None:
    """Note in a cookie when this form first arrived, for use when the database is down."""
    response.set_signed_cookie(
        _FIRST_SENT,
        first_sent_at(request).isoformat(),
        salt=_fingerprint(request),
        max_age=_FIRST_SENDING_COUNTS_FOR,
        path=request.path,
        secure=request.is_secure(),
        httponly=True,
        samesite="Lax",
    )


def _fingerprint(request: HttpRequest) -> str:
    varying = ("csrfmiddlewaretoken", "password")
    sent = sorted(
        (name, [" ".join(value.split()) for value in values])
        for name, values in request.POST.lists()
        if name not in varying and any(values)
    )
    return digest_of_repr((request.path, sent))
