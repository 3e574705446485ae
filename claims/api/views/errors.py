"""Turning exceptions into the API's JSON errors, which all have the same shape."""

import logging
from collections.abc import Callable, Iterable
from functools import wraps
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.core.exceptions import (
    BadRequest,
    PermissionDenied,
    RequestDataTooBig,
    SuspiciousOperation,
    TooManyFieldsSent,
    TooManyFilesSent,
)
from django.db import InterfaceError, OperationalError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.template.loader import render_to_string
from django.urls import reverse
from django.views import defaults
from django.views.decorators.csrf import csrf_exempt
from ninja import Field, Schema
from ninja.errors import AuthenticationError, HttpError, ValidationError

from claims.actions.drafts import EditConflict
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
    429: "too_many_calls",
    500: "server_error",
    503: "unavailable",
}


# The message for each of pydantic's error types, worded as on the site's pages.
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


class TooManyCalls(Exception):
    def __init__(self, most: int, wait: int) -> None:
        self.most, self.wait = most, wait


def error(
    status: int, problems: Iterable[str], headers: dict[str, str] | None = None
) -> HttpResponse:
    body = {"code": CODES[status], "problems": list(problems)}
    response = JsonResponse(body, status=status, headers=headers)
    if status == HTTPStatus.UNAUTHORIZED:
        response["WWW-Authenticate"] = "Bearer"
    return response


def answer(request: HttpRequest, cause: Any) -> HttpResponse:
    match cause:
        case TooManyCalls(most=most, wait=wait):
            problem = f"A token may make {most:,} calls a minute. Wait {wait} seconds."
            return error(429, [problem], {"Retry-After": str(wait)})
        case OperationalError() | InterfaceError():
            logger.error("The API could not reach the database.", exc_info=cause)
            problem = "The service is busy. It is safe to try again."
            return error(503, [problem], {"Retry-After": "30"})
    return _refusal(request, cause)


def _refusal(request: HttpRequest, cause: Any) -> HttpResponse:
    match cause:
        case EditConflict():
            return error(409, cause.problems)
        case Refused():
            return error(422, cause.problems)
        case ValidationError():
            return error(422, map(_describe, cause.errors))
        case AuthenticationError():
            return error(401, ["Send a token that has not expired or been revoked, as a Bearer."])
        case RequestDataTooBig() | HttpError(__cause__=RequestDataTooBig()):
            problem = f"The body is too large: the most is {_form_megabytes()} MB."
            return error(413, [problem, "Send a long schedule as a file."])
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
    limits: dict[type[Exception], str] = {
        TooManyFilesSent: f"Send up to {settings.DATA_UPLOAD_MAX_NUMBER_FILES} files at a time.",
        TooManyFieldsSent: f"A form may have {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} answers.",
        RequestDataTooBig: f"A form may hold {_form_megabytes()} MB of text, besides its files.",
    }
    if limit := limits.get(type(exception)):
        return HttpResponse(render_to_string("400.html", {"limit": limit}), status=400)
    return defaults.bad_request(request, exception)


def _form_megabytes() -> str:
    return f"{(settings.DATA_UPLOAD_MAX_MEMORY_SIZE or 0) / 2**20:.2g}"


@csrf_exempt
def not_found(request: HttpRequest, **unmatched: str) -> HttpResponse:
    return error(404, ["There is nothing at this address that you can see."])


def with_json_405(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Wrap a view so that a wrong method gets a JSON error, not django-ninja's plain text."""

    @wraps(view)
    def reshaped(request: HttpRequest, **kwargs: Any) -> HttpResponse:
        response = view(request, **kwargs)
        if response.status_code != HTTPStatus.METHOD_NOT_ALLOWED:
            return response
        allowed = response["Allow"]
        return error(405, [f"This address takes {allowed}."], {"Allow": allowed})

    return reshaped


def _describe(problem: dict[str, Any]) -> str:
    where = [str(part) for part in problem["loc"][1:] if part != "body"]
    context = problem.get("ctx", {})
    words = _PATTERNS.get(context.get("pattern", "")) or _FAULTS.get(problem["type"])
    said = words.format_map(context) if words else f"{problem['msg']}."
    return f"{'.'.join(where) or 'The body'}: {said}"
