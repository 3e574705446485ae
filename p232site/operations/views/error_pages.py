"""The page for an error on our side, which names the cause when it is a full disk or an outage."""

import errno
import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views import defaults

from p232site.core.arrival import remember_sending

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
        return _resend_page(request, "operations/no_space.html", status=507)
    if isinstance(error, OperationalError | InterfaceError):
        return _resend_page(request, "operations/unavailable.html", status=503)
    return defaults.server_error(request)


def _resend_page(request: HttpRequest, template: str, *, status: int) -> HttpResponse:
    """Render an error page that can resend the submitted form, less its passwords and files."""
    try:
        sent = [(name, value) for name, values in request.POST.lists() for value in values]
        had_files = bool(request.FILES)
    except OSError:  # there was no room even to read it
        sent, had_files = [], False
    context = {
        "typed": [(name, value) for name, value in sent if "password" not in name],
        "passwords": [name for name, _ in sent if "password" in name],
        "file_fields": list(request.FILES) if had_files else [],
    }
    headers = {"Cache-Control": "no-store", "Retry-After": "30"}
    response = HttpResponse(render_to_string(template, context), status=status, headers=headers)
    if sent:
        remember_sending(request, response)
    return response
