"""Logs that say what went wrong and where, and never what a claim holds.

An exception's text can quote a claim, and an address can hold its reference or a sign-in token.
"""

import logging
import smtplib
import traceback
from datetime import UTC, datetime

from django.db.utils import OperationalError

# These loggers' messages hold no request data. For `_DISCREET`, that excludes logged exceptions.
_OURS = ("p232site", "pricing", "claims", "committee")

_DISCREET = ("celery", "kombu")


class Loggable(Exception):
    """An error whose text we wrote, and which quotes nothing that a person typed."""


def describe(error: BaseException) -> str:
    """Return the error's type, adding its cause only if that cannot hold what a person wrote."""
    cause: object = None
    match error:
        case Loggable():
            cause = str(error)
        case smtplib.SMTPResponseException():
            cause = f"the mail server answered {error.smtp_code}"
        case OSError():
            cause = error.strerror
        case OperationalError():
            cause = str(error).partition("\n")[0]
    return f"{type(error).__name__}: {cause}" if cause else type(error).__name__


def route_of(request: object) -> str:
    """Return the request's method and URL pattern, like `POST /claims/<str:reference>/check/`."""
    match = getattr(request, "resolver_match", None)
    return f"{getattr(request, 'method', '')} {f'/{match.route}' if match else '(no route)'}"


class DiscreetFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        at = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        lines = [f"{at} {record.levelname} {record.name} {_message(record)}"]
        error, seen = record.exc_info and record.exc_info[1], set()
        while error and id(error) not in seen:
            seen.add(id(error))
            lines.append(f"  {describe(error)}")
            frames = traceback.extract_tb(error.__traceback__)
            lines += [f"    {frame.filename}:{frame.lineno} in {frame.name}" for frame in frames]
            error = error.__cause__ or error.__context__
        return "\n".join(lines)


def _message(record: logging.LogRecord) -> str:
    if record.name.startswith(_OURS) or (record.name.startswith(_DISCREET) and not record.exc_info):
        return record.getMessage()
    if record.name == "celery.app.trace" and (task := getattr(record, "data", None)):
        return f"Task {task.get('name')} failed."
    if hasattr(record, "request"):
        return f"{route_of(record.request)} {getattr(record, 'status_code', '')}"
    # Log another library's format string without its arguments, which could hold claim data.
    return str(record.msg) if record.args or not record.exc_info else ""
