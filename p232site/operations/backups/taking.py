"""Taking a backup while the service runs."""

import hashlib
import json
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.apps import apps
from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from p232site.core.errors import Refused
from p232site.files.models import StoredFile
from p232site.operations.backups import archive, rows
from p232site.operations.backups.archive import Manifest


def take_backup(path: Path, *, now: datetime) -> tuple[Manifest, list[str]]:
    """Write it, read it back, and only then give it its name.

    A stored file that is missing or altered is returned as a problem: it must not cost the site
    its backup of everything else.
    """
    if path.is_dir():
        raise Refused(f"{path} is a folder. Give the backup a file name, such as p232.zip.")
    replaceable = path.is_file() and (archive.is_backup(path) or not path.stat().st_size)
    if path.exists() and not replaceable:
        raise Refused(f"{path} already exists and is not a backup, so it has been left alone.")
    try:
        with _replacing(path) as draft:
            with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1) as zipped:
                problems = _write(zipped, now)
            with archive.open_backup(draft) as (_, manifest):
                return manifest, problems
    except OSError as error:
        raise Refused(f"{path} could not be written ({error.strerror}).") from error


def _write(zipped: ZipFile, now: datetime) -> list[str]:
    migrations = sorted(map(".".join, MigrationLoader(None).graph.nodes))
    manifest = Manifest(archive.FORMAT, now.isoformat(), settings.P232_REHEARSAL, migrations)
    with _snapshot():
        for name, model in rows.tables_of(apps).items():
            with zipped.open(f"tables/{name}.jsonl", "w", force_zip64=True) as part:
                lines = _copied(rows.read_lines(model), part)
                manifest.tables[name] = archive.summarise(rows.columns_of(model), lines)
        # A file is written before its row and never changed, so these can be read at leisure.
        files = list(StoredFile.objects.all())
    problems = [problem for file in files if (problem := _add_file(zipped, manifest, file))]
    zipped.writestr(archive.KEY, settings.SECRET_KEY)
    zipped.writestr(archive.OLD_KEYS, "\n".join(map(str, settings.SECRET_KEY_FALLBACKS)))
    zipped.writestr(archive.MANIFEST, json.dumps(asdict(manifest), indent=1))
    return problems


def _add_file(zipped: ZipFile, manifest: Manifest, file: StoredFile) -> str | None:
    key, digest = file.storage_key, hashlib.sha256()
    try:
        source = default_storage.open(key)
    except FileNotFoundError:
        return f"Stored file {key} is missing."
    with source, zipped.open(f"files/{key}", "w", force_zip64=True) as part:
        for chunk in _copied(source.chunks(), part):
            digest.update(chunk)
    manifest.files[key] = digest.hexdigest()
    return None if manifest.files[key] == file.sha256 else f"Stored file {key} has been altered."


def _copied(pieces: Iterable[bytes], destination: IO[bytes]) -> Iterator[bytes]:
    for piece in pieces:
        destination.write(piece)
        yield piece


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every table as at one moment. `atomic` would take SQLite's write lock and stop lodging."""
    isolation = "" if connection.vendor == "sqlite" else " ISOLATION LEVEL REPEATABLE READ"
    with connection.cursor() as cursor:
        cursor.execute(f"BEGIN{isolation}")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    """A private draft beside `path`, which takes its place once it is whole and on the disk."""
    with tempfile.TemporaryDirectory(prefix=f".{path.name}.", dir=path.parent) as folder:
        draft = Path(folder, path.name)
        draft.touch(mode=0o600)
        yield draft
        _sync(draft)
        draft.replace(path)
    _sync(path.parent)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
