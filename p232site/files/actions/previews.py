"""Making previews, so that a file can be read without being downloaded."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db.models import QuerySet

from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.files.actions.removal import delete_bytes
from p232site.files.models import Preview, PreviewPage, Scan, StoredFile
from p232site.files.readers import limits
from p232site.files.readers.child import ENDING, PAGES
from p232site.files.readers.pages import ending_of
from p232site.jobs.actions import queue

_FILES_IN_A_BATCH, _BYTES_IN_A_BATCH = 40, 50 * limits.MEGABYTE
_CHILD = [sys.executable, "-m", "p232site.files.readers.child"]
_PACKAGES = Path(__file__).parents[3]
# The child gets none of the service's secrets in its environment.
_PASSED_ON = ("PYTHON", "LANG", "LC_", "LD_LIBRARY_PATH", "DYLD_")


def lacking_previews(files: QuerySet[StoredFile]) -> QuerySet[StoredFile]:
    """Keep the files that have no preview and may be opened, which is never before their scan."""
    cleared = [Scan.NOT_NEEDED, Scan.CLEAN, *([] if settings.P232_CLAMAV else [Scan.WAITING])]
    return files.filter(preview=None, destroyed_at=None, scan__in=cleared)


def make_previews(files: QuerySet[StoredFile], *, now: datetime) -> None:
    """Preview one batch of the files that lack a preview, newest first, in one child process."""
    waiting = lacking_previews(files).order_by("-stored_at")[:_FILES_IN_A_BATCH]
    # The sweep removes a `.part` folder that a crash leaves behind.
    with TemporaryDirectory(".part", "previews-", settings.P232_DATA_DIR) as scratch:
        copies = dict(_copied(waiting, Path(scratch).absolute(), now))
        if copies:
            _run_child(copies.values())
        for stored, copy in copies.items():
            if (ending := copy.parent / ENDING).exists():
                pages = _store_pages(stored, copy.parent)
                _keep(stored, pages, ending.read_text("utf-8")[:300], now)


def _copied(
    files: Iterable[StoredFile], scratch: Path, now: datetime
) -> Iterator[tuple[StoredFile, Path]]:
    copied = 0
    for stored in files:
        (folder := scratch / stored.pk.hex).mkdir()
        copy = folder / f"file.{ending_of(stored.name)[:10]}"
        try:
            with stored.open() as content, copy.open("wb") as destination:
                shutil.copyfileobj(content, destination)
        except FileNotFoundError:
            _keep(stored, [], "It was missing from the file store.", now)
            continue
        yield stored, copy
        if (copied := copied + stored.size) > _BYTES_IN_A_BATCH:
            return


def _run_child(copies: Iterable[Path]) -> None:
    subprocess.run(  # noqa: S603
        [*_CHILD, *map(str, copies)],
        check=True,
        cwd=_PACKAGES,
        env={name: value for name, value in os.environ.items() if name.startswith(_PASSED_ON)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,  # a library's complaints can quote the file
        timeout=2 * limits.SECONDS,
    )


def _store_pages(stored: StoredFile, folder: Path) -> list[PreviewPage]:
    """Put the page images in the file store, in order, and return the pages unsaved."""
    written = (folder / PAGES).read_text() if (folder / PAGES).exists() else ""
    pages, pictures = [], 0
    # The last piece is empty, or else a line that the reader was stopped in the middle of.
    for number, line in enumerate(written.split("\n")[:-1], start=1):
        kind, text, label, amounts = json.loads(line)
        page = PreviewPage(preview_id=stored.pk, number=number, kind=kind, label=label)
        page.text, page.amounts = text if text.strip() else "", amounts
        if kind == PreviewPage.Kind.PICTURE:
            page.picture = pictures = pictures + 1
            # A job that runs twice finds its images there already.
            if not default_storage.exists(key := stored.picture_key(pictures)):
                default_storage.save(key, ContentFile((folder / f"{number}.webp").read_bytes()))
        pages.append(page)
    return pages


@change
def _keep(stored: StoredFile, pages: Sequence[PreviewPage], problem: str, now: datetime) -> None:
    if not StoredFile.objects.filter(pk=stored.pk, destroyed_at=None).exists():
        queue.enqueue(delete_bytes, stored.pk)  # it was destroyed while its images were being made
        return
    details = {
        "page_count": len(pages),
        "pages_without_text": sum(not page.is_searchable for page in pages),
        "problem": problem,
    }
    if Preview.objects.get_or_create(file=stored, defaults=details)[1]:
        PreviewPage.objects.bulk_create(pages)
        trail.record("file.preview_made", subject=stored, by=None, at=now, pages=len(pages))
