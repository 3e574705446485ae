"""Handing a page's long work to the worker."""

from collections.abc import Callable
from datetime import datetime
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
from p232site.files.models import Errand, StoredFile
from p232site.jobs.actions import queue

MOST_AT_ONCE = 3


@change
def start_errand(
    function: Callable[[Errand], None],
    arguments: dict[str, Any],
    *,
    address: str,
    version: str = "",
    file: StoredFile | None = None,
    by: User,
    now: datetime,
) -> Errand:
    """`function` is at a module's top level, and sets the errand's `file` or `outcome`."""
    waiting = list(Errand.objects.filter(owner=by, finished_at=None))
    for each in waiting:
        if (each.address, each.arguments, each.version, each.file) == (
            address,
            arguments,
            version,
            file,
        ):
            return each
    if len(waiting) >= MOST_AT_ONCE:
        raise Refused(f"You have {MOST_AT_ONCE} large files waiting already. Let those finish.")
    errand = Errand.objects.create(
        owner=by,
        address=address,
        function=f"{function.__module__}.{function.__name__}",
        arguments=arguments,
        version=version,
        file=file,
        asked_at=now,
    )
    queue.enqueue(run_errand, errand.pk)
    trail.record("file.errand_started", subject=errand, by=by, at=now)
    return errand


def run_errand(errand_id: UUID | str) -> None:
    unfinished = Errand.objects.filter(pk=errand_id, finished_at=None)
    if (errand := unfinished.first()) is None:
        return
    try:
        import_string(errand.function)(errand)
    except Refused as refusal:
        errand.outcome = {"problems": refusal.problems}
    except (PermissionDenied, Http404):
        errand.outcome = {"problems": ["This is no longer open to you."]}
    unfinished.update(file=errand.file, outcome=errand.outcome, finished_at=timezone.now())
