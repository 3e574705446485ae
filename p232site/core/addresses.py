from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse

from p232site.core.arrival import Handler


def refuse_nul(get_response: Handler) -> Handler:
    """PostgreSQL cannot compare text that holds a NUL, so no view is given an address with one."""

    def middleware(request: HttpRequest) -> HttpResponse:
        has_nul = "\0" in request.path or "%00" in request.META.get("QUERY_STRING", "")
        # The API checks every value itself, and answers in JSON.
        if has_nul and not request.path.startswith("/api/v1/"):
            raise BadRequest("The address holds a NUL character.")
        return get_response(request)

    return middleware
