"""Putting a file into private storage."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import datetime
from uuid import UUID

from django.core.files.base import ContentFile, File
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from django.db import DatabaseError, Error

from p232site.audit.actions import trail
from p232site.core.changes import change, changing
from p232site.core.errors import Refused
from p232site.files.actions.scanning import scan_file
from p232site.files.documents.accepted_kinds import has_macros
from p232site.files.documents.names import safe_name
from p232site.files.models import Scan, StoredFile
from p232site.jobs.actions import queue

_uploads: ContextVar[set[UUID] | None] = ContextVar("uploads", default=None)


@contextmanager
def noting_uploads() -> Iterator[set[UUID]]:
    """Yield a set that collects the id of each upload stored inside the block."""
    before = _uploads.set(stored := set[UUID]())
    try:
        yield stored
    finally:
        _uploads.reset(before)


def keep_for_now(stored: StoredFile) -> None:
    """Stop an upload that no record owns from being removed when the request ends."""
    (_uploads.get() or set()).discard(stored.pk)


def store_file(content: "bytes | File[bytes]", *, name: str, now: datetime) -> StoredFile:
    """Write the bytes, then their row, so that no row ever names a file that is not there.

    Call it before the change that will own the file: a large one takes a while. Whatever came as
    an upload stays closed until it has been scanned, where there is a scanner.
    """
    source = ContentFile(content) if isinstance(content, bytes) else content
    digest, size = hashlib.sha256(), 0
    for chunk in source.chunks():
        digest.update(chunk)
        size += len(chunk)
    stored = StoredFile(name=safe_name(name), size=size, sha256=digest.hexdigest(), stored_at=now)
    if isinstance(content, UploadedFile):
        stored.scan, stored.has_macros = Scan.WAITING, has_macros(content)
    try:
        default_storage.save(stored.storage_key, source)
    except OSError as error:
        default_storage.delete(stored.storage_key)
        cause = error.strerror or "the file store did not answer"
        raise Refused(f"{stored.name} could not be stored ({cause}). Try again.") from error
    try:
        _register(stored)
    except DatabaseError:
        _discard_unless_registered(stored)
        raise
    if isinstance(content, UploadedFile) and (noted := _uploads.get()) is not None:
        noted.add(stored.pk)
    return stored


@change
def _register(stored: StoredFile) -> None:
    stored.save(force_insert=True)
    # Put the hash in the audit record too, where it cannot be edited to match an altered file.
    trail.record("file.stored", subject=stored, by=None, at=stored.stored_at, sha256=stored.sha256)
    if stored.closed_because:
        queue.enqueue(scan_file, stored.pk)


def _discard_unless_registered(stored: StoredFile) -> None:
    """Delete a file's bytes after an error, but only if its row is certainly missing.

    A commit can succeed even though the connection reported a failure.
    """
    with suppress(Error, OSError), changing():
        if not StoredFile.objects.filter(pk=stored.pk).exists():
            default_storage.delete(stored.storage_key)
