"""Removing files. The record is written first, and the worker then deletes the bytes."""

import errno
from datetime import datetime
from itertools import count, takewhile
from uuid import UUID

from django.core.files.storage import default_storage
from django.db.models import Exists, ForeignObjectRel, OuterRef, QuerySet

from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.files.models import Preview, StoredFile
from p232site.jobs.actions import queue

_AT_ONCE = 200


def unused(files: QuerySet[StoredFile]) -> QuerySet[StoredFile]:
    """Return the files that no record points to. It finds every foreign key to them itself."""
    for link in StoredFile._meta.get_fields(include_hidden=True):
        # A preview is deleted with its file, and does not own it.
        if (
            isinstance(link, ForeignObjectRel)
            and not link.many_to_many
            and link.related_model is not Preview
        ):
            owners = link.field.model._base_manager.filter(**{link.field.name: OuterRef("pk")})
            files = files.filter(~Exists(owners))
    return files


@change
def remove_unused(files: QuerySet[StoredFile], *, now: datetime) -> int:
    """Remove one batch of the unused files, and return how many were removed."""
    found = list(unused(files)[:_AT_ONCE])
    _queue_deletion("file.removed", found, None, now)
    StoredFile.objects.filter(pk__in=[each.pk for each in found]).delete()
    return len(found)


@change
def destroy_files(files: QuerySet[StoredFile], *, by: User, now: datetime) -> int:
    """Delete the files' bytes and previews, and count them. Rows stay, for claims to list."""
    found = list(files.filter(destroyed_at=None))
    _queue_deletion("file.destroyed", found, by, now)
    Preview.objects.filter(file__in=files).delete()
    files.filter(destroyed_at=None).update(destroyed_at=now)
    return len(found)


def _queue_deletion(action: str, files: list[StoredFile], by: User | None, now: datetime) -> None:
    for start in range(0, len(files), _AT_ONCE):
        some = files[start : start + _AT_ONCE]
        trail.record_each(action, [(each, {"sha256": each.sha256}) for each in some], by=by, at=now)
        queue.enqueue(delete_bytes, *(each.pk for each in some))


def delete_bytes(*file_ids: str) -> None:
    """Delete each file and its page images. The last goes first, so a retry finds the rest."""
    for stored in (StoredFile(id=UUID(each)) for each in file_ids):
        pictures = takewhile(default_storage.exists, map(stored.picture_key, count(1)))
        for key in reversed([stored.storage_key, *pictures]):
            default_storage.delete(key)
            if default_storage.exists(key):
                raise OSError(errno.EIO, "the file store did not delete a file")
