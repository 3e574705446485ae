"""WSGI middleware that records a request's sender and arrival time, and rejects a cut-off body."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import IO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.core.exceptions import BadRequest

from p232site.core.arrival import ARRIVED_AT

# A proxy has given up long before this, so an older stamp is a wrong clock or a forgery.
LONGEST_QUEUEING = timedelta(minutes=5)


def gateway(application: WSGIApplication) -> WSGIApplication:
    def handle(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        _note_arrival(environ)
        _read_proxy_headers(environ)
        environ["wsgi.input"] = _WholeBody(environ["wsgi.input"])
        return application(environ, start_response)

    return handle


def _note_arrival(environ: WSGIEnvironment) -> None:
    now = environ.setdefault(ARRIVED_AT, datetime.now(UTC))
    if header := settings.P232_ARRIVAL_HEADER:
        stamp = environ.get(f"HTTP_{header.upper().replace('-', '_')}", "")
        with suppress(ValueError, OverflowError, OSError):
            at_proxy = datetime.fromtimestamp(float(stamp.removeprefix("t=")), UTC)
            if now - LONGEST_QUEUEING <= at_proxy <= now:
                environ[ARRIVED_AT] = at_proxy


def _read_proxy_headers(environ: WSGIEnvironment) -> None:
    """Take the client's address and scheme from the proxies' headers.

    Each proxy appends to these lists, so anything further left came from the sender, unchecked.
    """
    if proxies := settings.P232_PROXIES:
        addresses = environ.get("HTTP_X_FORWARDED_FOR", "").replace(",", " ").split()
        if len(addresses) >= proxies:
            environ["REMOTE_ADDR"] = addresses[-proxies]
        scheme = environ.get("HTTP_X_FORWARDED_PROTO", "").rpartition(",")[2].strip()
        if scheme in ("http", "https"):
            environ["wsgi.url_scheme"] = scheme


class _WholeBody:
    """A request body that raises if it is cut off, where Django would accept half a form.

    Django never reads past the declared length, so a short read means the sender was cut off.
    """

    def __init__(self, stream: IO[bytes]) -> None:
        self.stream = stream

    def read(self, size: int) -> bytes:
        content = self.stream.read(size)
        if len(content) < size:
            raise BadRequest("The request was cut off.")
        return content

    def readline(self, size: int) -> bytes:
        line = self.stream.readline(size)
        if size and not line:
            raise BadRequest("The request was cut off.")
        return line
