"""Rebuilding a site from its backup, in an empty place."""

import os
from contextlib import ExitStack
from pathlib import Path
from zipfile import ZipFile

from django.apps import apps
from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from p232site.core.data_directory import DATABASE_FILE, lock_directory, mark_as_rehearsal
from p232site.core.digests import digest_of_file
from p232site.core.errors import Refused
from p232site.core.keys import site_keys
from p232site.operations.backups import archive, rows
from p232site.operations.backups.archive import Manifest
from p232site.operations.backups.keys import key_for
from p232site.operations.models import KeyFingerprint

# `migrate` fills these, so a database that has only them is still empty.
_SELF_FILLING = ("auth_permission", "django_content_type", KeyFingerprint._meta.db_table)


def restore_backup(path: Path) -> Manifest:
    """Restore a backup, then compare every row and file with it. If one differs, keep none.

    If no key fits it, the rows are kept and the refusal comes last: claims do not depend on a key.
    """
    with archive.open_backup(path) as (zipped, manifest), lock_directory(settings.P232_DATA_DIR):
        _require_empty_database()
        key = key_for(zipped, manifest)
        _require_compatible_site(manifest, key)
        tables = _make_tables(manifest)
        try:
            with ExitStack() as undo, transaction.atomic():
                _restore_rows(zipped, manifest, tables)
                _restore_files(zipped, manifest, undo)
                _restore_keys(zipped, manifest, key)
                undo.pop_all()
        except (DataError, IntegrityError) as error:
            cause = str(error).partition("\n")[0]
            raise Refused(f"The database refused a row, so none was kept: {cause}") from error
        except OSError as error:
            raise Refused(f"Nothing was restored: {error.strerror}.") from error
    call_command("migrate", verbosity=0, interactive=False)
    if key is None:
        raise Refused(
            "The rows and files are restored, but the backup was taken with the wrong secret key, "
            "so no second factor can be read. Set P232_SECRET_KEY to the key that the service ran "
            "with, then run `p232 verify_audit`. If that key is lost, run `p232 accept_key`."
        )
    return manifest


def _require_empty_database() -> None:
    present = set(connection.introspection.table_names()).difference(_SELF_FILLING)
    for name, model in rows.tables_of(apps).items():
        if name in present and model._base_manager.exists():
            raise Refused(
                f"The database {connection.settings_dict['NAME']} is in use, and restore never "
                "overwrites. Set P232_DATA_DIR to a new folder, and any DATABASE_URL to a new "
                "database."
            )


def _require_compatible_site(manifest: Manifest, key: str | None) -> None:
    directory = settings.P232_DATA_DIR
    if settings.P232_REHEARSAL and not manifest.rehearsal:
        raise Refused(f"{directory} holds a rehearsal. Real claims need a new P232_DATA_DIR.")
    if key in site_keys():
        return
    beside = directory / DATABASE_FILE
    other_database = beside.exists() and str(beside) != connection.settings_dict["NAME"]
    if other_database or any(directory.glob("files/*/*")):
        raise Refused(f"{directory} belongs to another site. Set P232_DATA_DIR to a new folder.")


def _make_tables(manifest: Manifest) -> dict[str, rows.Model]:
    """Create the tables as they were at the backup. Later migrations run once the rows are in."""
    executor = MigrationExecutor(connection)
    known = {".".join(node): node for node in executor.loader.graph.nodes}
    if not known.keys() >= set(manifest.migrations):
        raise Refused("This backup was made by a later version of p232. Upgrade, then restore it.")
    nodes = [known[name] for name in manifest.migrations]
    if not set(executor.loader.applied_migrations) <= set(nodes):
        raise Refused("This backup is from an earlier version. Give it a database with no tables.")
    tables = rows.tables_of(executor.loader.project_state(nodes).apps)
    shapes = {name: table.columns for name, table in manifest.tables.items()}
    if shapes != {name: rows.columns_of(model) for name, model in tables.items()}:
        raise Refused("This backup's tables are not those of any release of p232.")
    latest_of_each_app = dict(sorted(nodes))
    executor.migrate(list(latest_of_each_app.items()))
    return tables


def _restore_rows(zipped: ZipFile, manifest: Manifest, tables: dict[str, rows.Model]) -> None:
    with connection.cursor() as cursor:
        for name in tables.keys() & _SELF_FILLING:
            cursor.execute(f"DELETE FROM {name}")  # noqa: S608
        for name, table in manifest.tables.items():
            with zipped.open(f"tables/{name}.jsonl") as lines:
                rows.write_lines(tables[name], table.columns, lines)
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)
    connection.check_constraints()
    for name, table in manifest.tables.items():
        if archive.summarise(table.columns, rows.read_lines(tables[name])) != table:
            raise Refused(f"The table {name} did not read back as it was, so nothing was kept.")


def _restore_files(zipped: ZipFile, manifest: Manifest, undo: ExitStack) -> None:
    for key, expected in manifest.files.items():
        # A site that moves only its database finds its files already in place.
        if not default_storage.exists(key):
            undo.callback(default_storage.delete, key)
            with zipped.open(f"files/{key}") as content:
                default_storage.save(key, File(content))
        with default_storage.open(key) as stored:
            if digest_of_file(stored) != expected:
                raise Refused(f"The file store has a different file at {key}, so nothing was kept.")


def _restore_keys(zipped: ZipFile, manifest: Manifest, key: str | None) -> None:
    directory = settings.P232_DATA_DIR
    if manifest.rehearsal:
        mark_as_rehearsal(directory)
    keys = {"old-secret-keys": zipped.read(archive.OLD_KEYS).decode()}
    # A rehearsal is served with its folder's key, whatever the environment says.
    if key and (manifest.rehearsal or not os.environ.get("P232_SECRET_KEY")):
        keys["secret-key"] = key
    for name, content in keys.items():
        if content:
            (directory / name).touch(mode=0o600)
            (directory / name).write_text(content)
