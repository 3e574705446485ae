"""Downloads that the worker makes, and the progress page shown meanwhile.

Progress is shown at the address of the page that asked, so that page's permissions apply to it.
"""

from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from typing import IO, Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.module_loading import import_string

from p232site.accounts.queries import signed_in
from p232site.core.arrival import arrived_at
from p232site.core.errors import Refused
from p232site.files.actions.background import start_background_request
from p232site.files.actions.storage import store_file
from p232site.files.models import BackgroundRequest
from p232site.files.views.downloads import download
from p232site.jobs.worker import heartbeat

Maker = Callable[..., IO[bytes]]


def background_request_of(
    request: HttpRequest, version: str = "", key: str | None = None
) -> BackgroundRequest | None:
    """Return the user's own request at this address, by `key` or else by the query string."""
    own = BackgroundRequest.objects.filter(owner=signed_in(request), address=request.path)
    key = key or request.GET.get("request") or request.GET.get("errand")  # release 1.0's links
    with suppress(ValidationError):
        return own.filter(pk=key, version=version).first() if key else None
    return None


def progress_page(
    request: HttpRequest, work: BackgroundRequest | None, name: str, *problems: str
) -> HttpResponse:
    now = arrived_at(request)
    context = {
        "work": work,
        "name": name,
        "problems": problems or (work and work.outcome.get("problems")),
        "seconds": work and int((now - work.asked_at).total_seconds()),
        "has_worker": heartbeat.is_alive(heartbeat.WORKER, now),
    }
    page = render(request, "files/progress.html", context)
    if work and not work.finished_at:
        page.status_code, page["Refresh"] = HTTPStatus.ACCEPTED, "3"
    return page


def made_file(
    request: HttpRequest, make: Maker, *keys: object, name: str, is_long: bool, version: str = ""
) -> HttpResponseBase:
    """Send the file from `make(reader, now, *keys)`, or, if `is_long`, have the worker make it.

    `version` identifies what the reader may see. A file made under another version is made again.
    """
    reader, now = signed_in(request), arrived_at(request)
    if work := background_request_of(request, version):
        if work.file and "download" in request.GET:
            return download(work.file)
        return progress_page(request, work, name)
    if not is_long:
        return FileResponse(make(reader, now, *keys), as_attachment=True, filename=name)
    maker = f"{make.__module__}.{make.__name__}"
    arguments: dict[str, Any] = {"maker": maker, "keys": [*map(str, keys)], "name": name}
    try:
        started = start_background_request(
            make_file, arguments, address=request.path, version=version, by=reader, now=now
        )
    except Refused as refusal:
        return progress_page(request, None, name, *refusal.problems)
    return redirect(started)


def is_file(response: HttpResponseBase) -> bool:
    return isinstance(response, FileResponse)


def make_file(work: BackgroundRequest) -> None:
    asked, now = work.arguments, timezone.now()
    with import_string(asked["maker"])(work.owner, now, *asked["keys"]) as made:
        work.file = store_file(File(made), name=asked["name"], now=now)
