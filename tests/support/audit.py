"""The audit record refuses to be emptied, but each test must leave an empty database."""

import pytest
from django.db.backends.base.operations import BaseDatabaseOperations

from p232site.audit import guard


@pytest.fixture(scope="session", autouse=True)
def flush_past_the_guard():
    flush = BaseDatabaseOperations.execute_sql_flush

    def unguarded_flush(operations, statements):
        removal, installation = guard.statements(operations.connection.vendor)
        flush(operations, [*removal, *statements, *installation])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", unguarded_flush)
        yield
