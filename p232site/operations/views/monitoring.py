"""Health probes and the request log.

Probes come by IP address over plain HTTP, so they are answered before Django's host and HTTPS
checks.
"""

import logging
import time
from collections.abc import Callable

from django.db import connection, transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone

from p232site.core.arrival import Handler
from p232site.core.logs import route_of
from p232site.jobs.worker import heartbeat, routines
from p232site.operations.processes import database
from p232site.operations.processes.health import files_can_be_stored
from p232site.operations.views.metrics import metrics

logger = logging.getLogger(__name__)

SECONDS_TO_BE_READY = 5.0


def monitor(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        if probe := _PROBES.get(request.path):
            response = probe(request)
            response["Cache-Control"] = "no-store"
            return response
        started = time.monotonic()
        response = get_response(request)
        milliseconds = (time.monotonic() - started) * 1000
        logger.info("%s %s %dms", route_of(request), response.status_code, milliseconds)
        return response

    return middleware


def _health(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"alive": True})


def _readiness(request: HttpRequest) -> HttpResponse:
    """Report whether a claim can be lodged, which needs no worker, broker or mail server."""
    now = timezone.now()
    needed = {"database": _works(_database_answers), "files": files_can_be_stored()}
    background = {
        part: needed["database"] and heartbeat.is_alive(part, now)
        for part in (heartbeat.WORKER, heartbeat.SCHEDULER)
    }
    background["sweeps"] = needed["database"] and all(s.is_well for s in routines.sweeps(now))
    ready = all(needed.values())
    return JsonResponse({"ready": ready, **needed, **background}, status=200 if ready else 503)


def _works(check: Callable[[], bool]) -> bool:
    try:
        return check()
    except Exception:
        logger.exception("Not ready.")
        return False


def _database_answers() -> bool:
    """Only read. Every host shares the write lock, so one long change would withdraw them all."""
    if connection.vendor == "sqlite":
        database.refuse_newer_database()
        return True
    with transaction.atomic(), connection.cursor() as cursor:
        limit = f"{SECONDS_TO_BE_READY}s"
        cursor.execute("SELECT set_config('statement_timeout', %s, true)", [limit])
        database.refuse_newer_database()
        cursor.execute("SHOW transaction_read_only")  # as a standby is
        return bool(cursor.fetchone() == ("off",))


_PROBES = {"/health/": _health, "/ready/": _readiness, "/metrics": metrics, "/metrics/": metrics}
