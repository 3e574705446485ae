from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse

from p232site.core.arrival import Handler


def refuse_nul(get_response: Handler) -> Handler:
    """Refuse a URL that holds a NUL character, which PostgreSQL cannot compare."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            raise BadRequest("The address holds a NUL character.")
        return get_response(request)

    return middleware
