"""Emptying the database after a test, and refilling it quickly for the next."""

import pickle
from contextlib import contextmanager
from functools import wraps

import pytest
from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.test import TransactionTestCase
from django.utils import timezone

from p232site.accounts.models import User
from p232site.audit import guard
from p232site.market.models import Party
from p232site.operations.backups import rows


def run_sql(*statements):
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


@contextmanager
def unguarded():
    """The audit record refuses to be emptied."""
    removal, installation = guard.statements(connection.vendor)
    run_sql(*removal)
    yield
    run_sql(*installation)


@pytest.fixture(scope="session", autouse=True)
def empty_tables_after_commits():
    """In place of Django's `flush`, which the guard would stop, and which is far slower."""

    def empty(test_case):
        with unguarded(), transaction.atomic():
            run_sql(*(f"DELETE FROM {model._meta.db_table}" for model in _models()))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TransactionTestCase, "_fixture_teardown", empty)
        yield


def built_once(build):
    """Speed up a slow builder or fixture that many tests begin with, on an empty database.

    The first call runs it. Later calls with the same arguments on the same day put back the rows
    that it made, and return a copy of its result. Stored files are shared, so it does not suit a
    test that destroys one, nor one that changes a setting which the builder reads.
    """
    built = {}

    @wraps(build)
    def rebuild(*arguments, **named):
        if User.objects.exists() or Party.objects.exists():
            return build(*arguments, **named)
        key = (timezone.localdate(), arguments, *named.items())
        if key in built:
            result, tables = built[key]
            _put_back(tables)
        else:
            result = pickle.dumps(build(*arguments, **named))
            tables = {m: lines for m in _models() if (lines := list(rows.read_lines(m)))}
            built[key] = result, tables
        return pickle.loads(result)

    return rebuild


def _models():
    """All but those that `migrate` fills."""
    models = rows.tables_of(apps).values()
    return [model for model in models if model._meta.app_label not in ("auth", "contenttypes")]


@transaction.atomic
def _put_back(tables):
    for model, lines in tables.items():
        rows.write_lines(model, rows.columns_of(model), lines)
    run_sql(*connection.ops.sequence_reset_sql(no_style(), list(tables)))
