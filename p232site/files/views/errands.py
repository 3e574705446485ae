"""The progress page for long work. It has the address of the page that asked, and so its gate."""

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
from p232site.files.actions.errands import start_errand
from p232site.files.actions.storage import store_file
from p232site.files.models import Errand
from p232site.files.views.downloads import download
from p232site.jobs.worker import heartbeat

Maker = Callable[..., IO[bytes]]


def errand_of(request: HttpRequest, version: str = "") -> Errand | None:
    own = Errand.objects.filter(owner=signed_in(request), address=request.path, version=version)
    with suppress(ValidationError):
        return own.filter(pk=request.GET["errand"]).first() if "errand" in request.GET else None
    return None


def progress_page(
    request: HttpRequest, errand: Errand | None, name: str, *problems: str
) -> HttpResponse:
    now = arrived_at(request)
    context = {
        "errand": errand,
        "name": name,
        "problems": problems or (errand and errand.outcome.get("problems")),
        "seconds": errand and int((now - errand.asked_at).total_seconds()),
        "has_worker": heartbeat.is_alive(heartbeat.WORKER, now),
    }
    page = render(request, "files/progress.html", context)
    if errand and not errand.finished_at:
        page.status_code, page["Refresh"] = HTTPStatus.ACCEPTED, "3"
    return page


def made_file(
    request: HttpRequest, make: Maker, *keys: object, name: str, is_long: bool, version: str = ""
) -> HttpResponseBase:
    """The file that `make(reader, now, *keys)` gives, or a page that leads to it when it is made.

    One made under another `version` is never handed over. `is_file` tells the two apart.
    """
    reader, now = signed_in(request), arrived_at(request)
    if errand := errand_of(request, version):
        is_wanted = errand.file and "download" in request.GET
        return (
            download(errand.file)
            if errand.file and is_wanted
            else progress_page(request, errand, name)
        )
    if not is_long:
        return FileResponse(make(reader, now, *keys), as_attachment=True, filename=name)
    maker = f"{make.__module__}.{make.__name__}"
    arguments: dict[str, Any] = {"maker": maker, "keys": [*map(str, keys)], "name": name}
    try:
        started = start_errand(
            make_file, arguments, address=request.path, version=version, by=reader, now=now
        )
    except Refused as refusal:
        return progress_page(request, None, name, *refusal.problems)
    return redirect(started)


def is_file(response: HttpResponseBase) -> bool:
    return isinstance(response, FileResponse)


def make_file(errand: Errand) -> None:
    asked, now = errand.arguments, timezone.now()
    with import_string(asked["maker"])(errand.owner, now, *asked["keys"]) as made:
        errand.file = store_file(File(made), name=asked["name"], now=now)
