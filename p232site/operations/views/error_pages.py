"""The page for an error on our side, which names the cause when it is a full disk or an outage."""

import errno
import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views import defaults

_POSTGRESQL_DISK_FULL = "53100"


def is_out_of_space(error: BaseException | None) -> bool:
    while error:
        if (
            getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
            or getattr(error, "sqlite_errorname", None) in ("SQLITE_FULL", "SQLITE_IOERR_SHMSIZE")
            or getattr(error, "sqlstate", None) == _POSTGRESQL_DISK_FULL
        ):
            return True
        error = error.__cause__ or error.__context__
    return False


def server_error(request: HttpRequest) -> HttpResponse:
    # Rendered without the request, whose session and user would need the database.
    error = sys.exception()
    if is_out_of_space(error):
        return HttpResponse(render_to_string("operations/no_space.html"), status=507)
    if isinstance(error, OperationalError | InterfaceError):
        return HttpResponse(render_to_string("operations/unavailable.html"), status=503)
    return defaults.server_error(request)
