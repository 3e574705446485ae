"""When a request arrived. Deadlines are judged by this, not by when its turn came."""

from collections.abc import Callable
from datetime import datetime

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

ARRIVED_AT = "p232.arrived_at"

Handler = Callable[[HttpRequest], HttpResponse]


def stamp_arrival(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        request.META.setdefault(ARRIVED_AT, timezone.now())
        return get_response(request)

    return middleware


def arrived_at(request: HttpRequest) -> datetime:
    moment: datetime = request.META[ARRIVED_AT]
    return moment
