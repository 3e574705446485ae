"""Previewing the files that members judge by.

A sweep finds them, so lodging does no extra work, and one mechanism serves new files, those that
an earlier release stored and those restored from a backup.
"""

from django.utils import timezone

from committee.casework.queries.evidence import judged_files
from p232site.files.actions.previews import lacking_previews, make_previews
from p232site.jobs.actions import queue
from p232site.jobs.models import Job


def queue_previews() -> None:
    """Queue one low-priority job if any file lacks a preview, unless one is queued already."""
    unfinished = Job.objects.filter(state__in=[Job.State.WAITING, Job.State.RUNNING])
    if not unfinished.filter(function=f"{__name__}.{preview_files.__name__}").exists():
        _queue_next_batch()


def preview_files() -> None:
    """Preview one batch, and queue the next behind whatever else is waiting."""
    make_previews(judged_files(), now=timezone.now())
    _queue_next_batch()


def _queue_next_batch() -> None:
    if lacking_previews(judged_files()).exists():
        queue.enqueue(preview_files, priority=Job.Priority.LOW)
