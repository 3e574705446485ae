"""Every error has one shape."""

import logging
from collections.abc import Callable, Iterable
from functools import wraps
from http import HTTPStatus
from typing import Any

from django.core.exceptions import (
    BadRequest,
    PermissionDenied,
    RequestDataTooBig,
    SuspiciousOperation,
)
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.urls import reverse
from django.views import defaults
from django.views.decorators.csrf import csrf_exempt
from ninja import Field, Schema
from ninja.errors import AuthenticationError, HttpError, ValidationError

from claims.actions.drafts import Overtaken
from p232site.core.errors import Refused

logger = logging.getLogger("django.request")

CODES = {
    400: "unreadable",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    413: "too_large",
    422: "refused",
    500: "server_error",
}


class Error(Schema):
    code: str = Field(description=f"One of: {', '.join(CODES.values())}.")
    problems: list[str] = Field(description="Sentences for a person, each naming its cause.")


ERRORS = {frozenset(CODES): Error}


def error(status: int, problems: Iterable[str]) -> HttpResponse:
    response = JsonResponse({"code": CODES[status], "problems": list(problems)}, status=status)
    if status == HTTPStatus.UNAUTHORIZED:
        response["WWW-Authenticate"] = "Bearer"
    return response


def answer(request: HttpRequest, cause: Any) -> HttpResponse:
    match cause:
        case Overtaken():
            return error(409, cause.problems)
        case Refused():
            return error(422, cause.problems)
        case ValidationError():
            return error(422, map(_describe, cause.errors))
        case AuthenticationError():
            return error(401, ["Send a token that has not expired or been revoked, as a Bearer."])
        case RequestDataTooBig() | HttpError(__cause__=RequestDataTooBig()):
            return error(413, ["The body is too large. Send a long schedule as a file."])
        case HttpError():
            return error(cause.status_code, [cause.message])
        case PermissionDenied():
            return error(403, [str(cause)])
        case Http404():
            return not_found(request)
        case BadRequest() | MultiPartParserError() | SuspiciousOperation():
            return error(400, ["The request could not be read."])
    logger.error("The API failed on %s", request.path, exc_info=cause)
    return error(500, ["Something went wrong on our side. It is safe to try again."])


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """The site's handler for a request that middleware turns away before it reaches a view."""
    if request.path.startswith(reverse("api:api-root")):
        return answer(request, exception)
    return defaults.bad_request(request, exception)


@csrf_exempt
def not_found(request: HttpRequest, **unmatched: str) -> HttpResponse:
    return error(404, ["There is nothing at this address that you can see."])


def with_json_405(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """django-ninja answers a wrong method in plain text."""

    @wraps(view)
    def reshaped(request: HttpRequest, **kwargs: Any) -> HttpResponse:
        response = view(request, **kwargs)
        if response.status_code != HTTPStatus.METHOD_NOT_ALLOWED:
            return response
        refusal = error(405, [f"This address takes {response['Allow']}."])
        refusal["Allow"] = response["Allow"]
        return refusal

    return reshaped


def _describe(problem: dict[str, Any]) -> str:
    where = [str(part) for part in problem["loc"][1:] if part != "body"]
    return f"{'.'.join(where) or 'The body'}: {problem['msg']}."
