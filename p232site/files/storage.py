"""Putting a file into private storage, and handing it to someone entitled to it."""

import hashlib
import unicodedata
from datetime import datetime
from pathlib import PurePath, PureWindowsPath

from django.core.files.base import ContentFile, File
from django.core.files.storage import default_storage
from django.http import FileResponse

from p232site.core.errors import Refused
from p232site.files.models import StoredFile

_LONGEST_STEM = 150


def store_file(content: "bytes | File[bytes]", *, name: str, now: datetime) -> StoredFile:
    """Write the bytes, then their row, so that no row ever names a file that is not there.

    Call it before the change that will own the file: a large one takes a while.
    """
    source = ContentFile(content) if isinstance(content, bytes) else content
    digest, size = hashlib.sha256(), 0
    for chunk in source.chunks():
        digest.update(chunk)
        size += len(chunk)
    stored = StoredFile(name=safe_name(name), size=size, sha256=digest.hexdigest(), stored_at=now)
    try:
        default_storage.save(stored.storage_key, source)
    except OSError as error:
        default_storage.delete(stored.storage_key)
        cause = error.strerror or "the file store did not answer"
        raise Refused(f"{stored.name} could not be stored ({cause}). Try again.") from error
    stored.save(force_insert=True)
    return stored


def safe_name(name: str) -> str:
    """A file's name with no folder, and no control or text-direction characters."""
    visible = "".join(c for c in name if not unicodedata.category(c).startswith("C"))
    path = PurePath(PureWindowsPath(visible).name.strip(" .") or "file")
    return path.stem[:_LONGEST_STEM] + path.suffix[:20]


def download(stored: StoredFile) -> FileResponse:
    """Always an attachment: a browser must never render what someone uploaded."""
    response = FileResponse(
        stored.open(),
        as_attachment=True,
        filename=stored.name,
        content_type="application/octet-stream",
    )
    response["Cache-Control"] = "private, no-store"
    return response
