"""Background requests: slow work that a page hands to the worker, such as making a large file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.utils import timezone
from django.utils.module_loading import import_string

from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.files.models import BackgroundRequest, StoredFile, UploadState
from p232site.jobs.actions import queue

MOST_AT_ONCE = 3

Save = Callable[..., int]


@change
def start_background_request(
    function: Callable[[BackgroundRequest], None],
    arguments: dict[str, Any],
    *,
    address: str,
    version: str = "",
    file: StoredFile | None = None,
    by: User,
    now: datetime,
) -> BackgroundRequest:
    """Queue a call to `function`, or return the same request if it is already waiting.

    `function` must be at a module's top level. It sets the request's `file` or `outcome`.
    """
    waiting = BackgroundRequest.objects.filter(owner=by, finished_at=None)
    asked = {"address": address, "arguments": arguments, "version": version, "file": file}
    for each in waiting:
        if all(getattr(each, name) == value for name, value in asked.items()):
            return each
    if len(waiting) >= MOST_AT_ONCE:
        raise Refused(f"You have {MOST_AT_ONCE} large files waiting already. Let those finish.")
    path = f"{function.__module__}.{function.__name__}"
    work = BackgroundRequest.objects.create(**asked, owner=by, function=path, asked_at=now)
    queue.enqueue(run_background_request, work.pk)
    trail.record("file.requested", subject=work, by=by, at=now)
    return work


def run_background_request(request_id: UUID | str) -> None:
    if work := BackgroundRequest.objects.filter(pk=request_id, finished_at=None).first():
        with saving_refusal(partial(finish, work)):
            import_string(work.function)(work)
            finish(work, **work.outcome)


@change
def finish(work: BackgroundRequest, **outcome: object) -> bool:
    """Save a request's outcome and return True, unless it has already finished."""
    if BackgroundRequest.objects.filter(pk=work.pk, finished_at__isnull=False).exists():
        return False
    now = timezone.now()
    work.outcome, work.finished_at = outcome, now
    work.save()
    trail.record("file.processed", subject=work, by=work.owner, at=now, state=outcome.get("state"))
    return True


@contextmanager
def saving_refusal(save: Save) -> Iterator[None]:
    """Pass a refusal, or a loss of permission, to `save`, for a page to show later."""
    try:
        yield
    except Refused as refusal:
        save(state=UploadState.REFUSED, problems=refusal.problems)
    except (PermissionDenied, Http404):
        save(state=UploadState.REFUSED, problems=["This is no longer open to you."])
