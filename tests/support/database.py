"""Emptying the database after a test, and refilling it quickly for the next."""

import pickle
from functools import wraps

import pytest
from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.backends.base.operations import BaseDatabaseOperations

from p232site.audit import guard
from p232site.operations.backups import rows


@pytest.fixture(scope="session", autouse=True)
def flush_past_the_guard():
    """The audit record refuses to be emptied, but each test must leave an empty database."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def unguarded_flush(operations, statements):
        removal, installation = guard.statements(operations.connection.vendor)
        flush(operations, [*removal, *statements, *installation])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", unguarded_flush)
        yield


def built_once(build):
    """For a slow builder that many tests begin with, on an empty database.

    The first call runs it. Later calls put back the rows it made, and return a copy of its result.
    """
    tables, results = {}, []

    @wraps(build)
    def rebuild():
        if results:
            _put_back(tables)
        else:
            results.append(pickle.dumps(build()))
            tables.update(_filled_tables())
        return pickle.loads(results[0])

    return rebuild


def _filled_tables():
    for model in rows.tables_of(apps).values():
        made_by_migrate = model._meta.app_label in ("auth", "contenttypes")
        if not made_by_migrate and (lines := list(rows.read_lines(model))):
            yield model, lines


@transaction.atomic
def _put_back(tables):
    for model, lines in tables.items():
        rows.write_lines(model, rows.columns_of(model), lines)
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables)):
            cursor.execute(statement)
