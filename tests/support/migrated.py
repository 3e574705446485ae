"""Keeps a migrated SQLite database between runs, because migrating takes longer than most tests."""

import fcntl
import hashlib
import shutil
import sqlite3
from importlib.util import find_spec
from pathlib import Path

import django
import pytest
from django.apps import apps
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from p232site.audit import guard
from p232site.core import fields
from tests.support.needs import ROOT

KEPT = ROOT / ".pytest_cache/migrated"


def _schema_digest():
    """A digest of everything that decides what `migrate` leaves in an empty database."""
    sources = [Path(guard.__file__), Path(fields.__file__)]
    for app in apps.get_app_configs():
        if package := find_spec(MigrationLoader.migrations_module(app.label)[0]):
            sources += sorted(Path(package.submodule_search_locations[0]).glob("*.py"))
    names = [django.__version__, sqlite3.sqlite_version, *(source.name for source in sources)]
    names += sorted(model._meta.label for model in apps.get_models())
    contents = b"".join(source.read_bytes() for source in sources)
    return hashlib.sha256(" ".join(names).encode() + contents).hexdigest()[:20]


def _copy_or_create(create, **options):
    kept = KEPT / f"{_schema_digest()}.sqlite3"
    name = connection.settings_dict["TEST"]["NAME"]
    KEPT.mkdir(parents=True, exist_ok=True)
    with (KEPT / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # one process migrates, and the rest wait to copy
        if kept.exists():
            connection.close()
            connection.settings_dict["NAME"] = str(shutil.copyfile(kept, name))
        else:
            create(**options)
            connection.close()  # which moves the write-ahead log into the file
            for stale in KEPT.glob("*.sqlite3"):
                stale.unlink()
            shutil.copyfile(name, KEPT / "unfinished").replace(kept)
    connection.ensure_connection()
    return name


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings_parallel_suffix, django_db_createdb):
    """pytest-django calls this just before it makes the database. `--create-db` migrates anyway."""
    if connection.vendor == "sqlite" and not django_db_createdb:
        create = connection.creation.create_test_db
        connection.creation.create_test_db = lambda **options: _copy_or_create(create, **options)
