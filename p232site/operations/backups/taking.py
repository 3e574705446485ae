"""Taking a backup while the service runs."""

import hashlib
import json
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.apps import apps
from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Q, QuerySet

from p232site.core.errors import Refused
from p232site.core.keys import site_keys
from p232site.files.adapters.disk import sync
from p232site.files.models import Preview, PreviewPage, StoredFile
from p232site.operations.backups import archive, encryption, rows
from p232site.operations.backups.archive import Manifest
from p232site.operations.keys import missing_key_problems, require_key

_ATTEMPTS = 3
# These are backed up empty. After a restore the worker makes them again, with their images.
_REMADE = (Preview._meta.db_table, PreviewPage._meta.db_table)


class _FileRemoved(Exception):
    """A stored file was properly removed after the rows that list it had been copied."""


def take_backup(
    path: Path, *, now: datetime, recipients: Sequence[str] = ()
) -> tuple[Manifest, list[str]]:
    """Write a backup, verify it, and only then move it to `path`.

    A stored file that is missing or altered is returned as a problem: it must not cost the site
    its backup of everything else. So is an earlier key that is missing.
    """
    require_key()
    if path.is_dir():
        raise Refused(f"{path} is a folder. Give the backup a file name, such as p232.zip.")
    keys = encryption.public_keys(recipients) if recipients else []
    is_ours = archive.is_backup(path) or bool(keys and encryption.is_encrypted(path))
    if path.exists() and not (path.is_file() and (is_ours or not path.stat().st_size)):
        raise Refused(f"{path} already exists and is not a backup, so it has been left alone.")
    try:
        with _replacing(path) as draft:
            if not keys:
                return _write_verified(draft, now)
            with encryption.private_scratch() as plain:
                result = _write_verified(plain, now)
                encryption.encrypt(plain, draft, keys)
                return result
    except OSError as error:
        raise Refused(f"{path} could not be written ({error.strerror}).") from error


def _write_verified(draft: Path, now: datetime) -> tuple[Manifest, list[str]]:
    for _attempt in range(_ATTEMPTS):
        with suppress(_FileRemoved):
            with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1) as zipped:
                problems = _write(zipped, now)
            with archive.open_backup(draft) as (_, manifest):
                return manifest, problems
    raise Refused("Files kept being removed while the backup was taken. Try again.")


def _write(zipped: ZipFile, now: datetime) -> list[str]:
    loader = MigrationLoader(None)
    with _snapshot():
        applied = sorted(MigrationRecorder(connection).applied_migrations())
        migrations = [".".join(node) for node in applied]
        manifest = Manifest(archive.FORMAT, now.isoformat(), settings.P232_REHEARSAL, migrations)
        # A database that has yet to be migrated is read as its own version would read it.
        is_current = set(applied) == set(loader.graph.nodes)
        tables = rows.tables_of(apps if is_current else loader.project_state(applied).apps)
        for name, model in tables.items():
            with zipped.open(f"tables/{name}.jsonl", "w", force_zip64=True) as part:
                lines = _copied(() if name in _REMADE else rows.read_lines(model), part)
                manifest.tables[name] = archive.summarise(rows.columns_of(model), lines)
        # A file is written before its row and never changed, so it can be read after the snapshot.
        kept = _kept_files(tables[StoredFile._meta.db_table])
        files = [StoredFile(**row) for row in kept.values("id", "sha256")]
    problems = [problem for file in files if (problem := _add_file(zipped, manifest, file, kept))]
    zipped.writestr(archive.KEY, settings.SECRET_KEY)
    zipped.writestr(archive.OLD_KEYS, "\n".join(map(str, settings.SECRET_KEY_FALLBACKS)))
    zipped.writestr(archive.MANIFEST, json.dumps(asdict(manifest), indent=1))
    return problems + missing_key_problems(site_keys())


def _kept_files(model: rows.Model) -> QuerySet[Any]:
    can_be_destroyed = "destroyed_at" in rows.columns_of(model)  # not so in the first release
    return model._base_manager.filter(Q(destroyed_at=None) if can_be_destroyed else Q())


def _add_file(
    zipped: ZipFile, manifest: Manifest, file: StoredFile, kept: QuerySet[Any]
) -> str | None:
    key, digest = file.storage_key, hashlib.sha256()
    try:
        source = default_storage.open(key)
    except FileNotFoundError:
        if not kept.filter(pk=file.pk).exists():
            raise _FileRemoved from None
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
    """Read every table as at one moment. `atomic` would take SQLite's lock and block writers."""
    is_sqlite = connection.vendor == "sqlite"
    with connection.cursor() as cursor:
        # A savepoint starts a transaction too, and does not join the queue of writers.
        cursor.execute("SAVEPOINT backup" if is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    """Yield a private temporary file that replaces `path` once it is complete and on the disk."""
    with tempfile.TemporaryDirectory(prefix=f".{path.name}.", dir=path.parent) as folder:
        draft = Path(folder, path.name)
        draft.touch(mode=0o600)
        yield draft
        sync(draft)
        draft.replace(path)
    sync(path.parent)
