"""Pages that keep themselves up to date, with `static/js/follow.js`.

The script polls its own page, saying which version it has. Polling does not count as the user's
activity, so it does not stop an idle session from ending.
"""

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse

_HEADER = "P232-Following"


def is_polling(request: HttpRequest) -> bool:
    return request.method == "GET" and _HEADER in request.headers


def not_modified_response(request: HttpRequest, version: str) -> HttpResponse | None:
    """Return a 204 response if the polling page already has `version`, or else None."""
    is_current = request.headers.get(_HEADER) == version
    return HttpResponse(status=HTTPStatus.NO_CONTENT) if is_current else None
