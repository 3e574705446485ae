"""A large upload's request, taken up again by the worker, through the very same view."""

from contextlib import ExitStack
from typing import Any

from django.contrib.messages.storage.base import BaseStorage
from django.core.files import File
from django.http import HttpRequest, QueryDict
from django.urls import resolve
from django.utils.datastructures import MultiValueDict

from p232site.core.arrival import ARRIVED_AT
from p232site.files.models import Errand, StoredFile

_REPLAYED = "p232.replayed_file"


def replayed_file(request: HttpRequest) -> StoredFile | None:
    """The upload, already in storage, if this is the worker."""
    stored: StoredFile | None = request.META.get(_REPLAYED)
    return stored


def replay(errand: Errand) -> None:
    request: Any = HttpRequest()
    request.method, request.path, request.user = "POST", errand.address, errand.owner
    request.POST = QueryDict(errand.arguments["typed"])
    request.META |= {ARRIVED_AT: errand.asked_at, _REPLAYED: errand.file}
    request.session, request._messages = {}, BaseStorage(request)
    request.resolver_match = match = resolve(errand.address)
    with ExitStack() as opened:
        if stored := errand.file:
            file = File(opened.enter_context(stored.open()), stored.name)
            file.size = stored.size
            request.FILES = MultiValueDict({errand.arguments["field"]: [file]})
        response = match.func(request, **match.kwargs)
    if response.has_header("Location"):
        said = [(each.level, str(each)) for each in request._messages._queued_messages]
        errand.outcome = {"next": response["Location"], "messages": said}
    else:
        errors = response.context_data["form"].errors
        errand.outcome = {"problems": [str(each) for field in errors.values() for each in field]}
