"""Deletes expired uploads, files, jobs and mail. docs/deploying.md gives the periods."""

import shutil
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.core.files.storage import FileSystemStorage, storages

from p232site.files.actions.removal import remove_unused, unused
from p232site.files.models import BackgroundRequest, StoredFile
from p232site.jobs.models import Job, Mail
from pricing.reference.models import Upload

BACKGROUND_REQUESTS = timedelta(days=1)
UNUSED_FILES = timedelta(days=2)  # longer than an upload can wait to be confirmed
UNCONFIRMED_LOADS = timedelta(days=7)
JOBS = timedelta(days=30)
MAIL_TEXT = timedelta(days=90)


def sweep(now: datetime) -> None:
    BackgroundRequest.objects.filter(asked_at__lt=now - BACKGROUND_REQUESTS).delete()
    unloaded = [Upload.State.READY, Upload.State.REFUSED, Upload.State.DISCARDED]
    Upload.objects.filter(state__in=unloaded, started_at__lt=now - UNCONFIRMED_LOADS).delete()
    old = StoredFile.objects.filter(stored_at__lt=now - UNUSED_FILES)
    # Find unused files outside the lock. `remove_unused` checks each batch again inside it.
    while keys := list(unused(old).values_list("pk", flat=True)[:200]):
        remove_unused(old.filter(pk__in=keys), now=now)
    Job.objects.filter(state=Job.State.DONE, finished_at__lt=now - JOBS).delete()
    Job.objects.refused_mail().filter(created_at__lt=now - JOBS).delete()
    _remove_abandoned_mail(now)
    # Keep the row with its text removed: its key stops the same message being queued again.
    Mail.objects.filter(sent_at__lt=now - MAIL_TEXT).exclude(body="").update(body="")
    _remove_part_files(now)


def _remove_abandoned_mail(now: datetime) -> None:
    """Delete old mail that was never sent, and that no job is left to send."""
    unfinished = Job.objects.exclude(state=Job.State.DONE).values_list("arguments", flat=True)
    owed = {identifier for arguments in unfinished for identifier in arguments}
    unsent = Mail.objects.filter(sent_at=None, created_at__lt=now - JOBS)
    for key in list(unsent.values_list("pk", flat=True)):
        if str(key) not in owed:
            unsent.filter(pk=key).delete()


def _remove_part_files(now: datetime) -> None:
    """Delete half-written files.

    A complete file with no row is left alone, in case the database is an older, restored copy.
    """
    directory, store = settings.P232_DATA_DIR, storages["default"]
    parts: list[Path] = [*directory.glob("*.part"), *directory.glob("queue/*.part")]
    if isinstance(store, FileSystemStorage):
        parts += Path(store.location).glob("*/*.part")
    for part in parts:
        with suppress(FileNotFoundError):
            if part.stat().st_mtime < (now - UNUSED_FILES).timestamp():
                (shutil.rmtree if part.is_dir() else Path.unlink)(part)
