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
from claims.api.views.values import MONEY, NUMBER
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


# By pydantic's name for the fault, in the words that the pages use.
_FAULTS = {
    "missing": "This is needed.",
    "extra_forbidden": "There is no such field. Check its spelling.",
    "string_type": 'Send this as a string, amounts too: like "1234.50".',
    "string_too_long": "Enter no more than {max_length:,} characters.",
    "string_pattern_mismatch": "This has a character that it cannot hold.",
    "too_short": "Give at least {min_length}.",
    "greater_than_equal": "Enter {ge} or more.",
    "less_than_equal": "Enter {le} or less.",
    "less_than": "Enter less than {lt}.",
    "enum": "Choose one of {expected}.",
    "uuid_parsing": "This is not one of our IDs.",
    **dict.fromkeys(["int_parsing", "int_type", "int_from_float"], "Enter a whole number."),
    **dict.fromkeys(
        ["date_parsing", "date_type", "date_from_datetime_parsing", "date_from_datetime_inexact"],
        "This is not a real date. Enter it like 2026-03-27.",
    ),
}
_PATTERNS = {
    MONEY: "This is not an amount. Enter it like 1234.50 or -200, with up to 2 decimal places.",
    NUMBER: "This is not a number. Enter it like 1234.5 or -200.",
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
    context = problem.get("ctx", {})
    words = _PATTERNS.get(context.get("pattern", "")) or _FAULTS.get(problem["type"])
    said = words.format_map(context) if words else f"{problem['msg']}."
    return f"{'.'.join(where) or 'The body'}: {said}"
