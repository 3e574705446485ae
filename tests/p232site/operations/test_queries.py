import io
from pathlib import Path

import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction
from django.utils import timezone

from p232site.audit import guard
from p232site.audit.actions import trail
from p232site.audit.models import Entry
from p232site.files.actions.storage import store_file
from p232site.files.models import StoredFile
from p232site.operations.queries import verify
from tests.support.database import run_sql, unguarded
from tests.support.people import make_user


@pytest.fixture
def stored(db):
    """A file, whose entry is the first of five."""
    file, person = store_file(b"invoice", name="a.txt", now=timezone.now()), make_user()
    for number in range(4):
        trail.record("test.noted", subject=person, by=person, at=timezone.now(), number=number)
    return file


def as_the_databases_owner(*statements):
    connection.check_constraints()
    with unguarded():
        run_sql(*statements)
        connection.check_constraints()


def test_the_database_refuses_to_change_or_remove_an_entry(stored):
    connection.check_constraints()
    replace = "INSERT OR REPLACE INTO audit_entry SELECT * FROM audit_entry"
    for statement in (
        "UPDATE audit_entry SET action = 'x'",
        "DELETE FROM audit_entry",
        replace if connection.vendor == "sqlite" else "TRUNCATE audit_entry",
    ):
        with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
            run_sql(statement)
    assert verify().problems == []
    run_sql(*guard.statements(connection.vendor)[0])
    assert "triggers" in verify().problems[0]


SWAP = [
    f"UPDATE audit_entry SET sequence = {new} WHERE sequence = {old}"
    for old, new in [(2, 9), (3, 2), (9, 3)]
]


@pytest.mark.parametrize(
    ("statements", "problem"),
    [
        (["UPDATE audit_entry SET details = '{}' WHERE sequence = 3"], "Entry 3 has been edited"),
        (["UPDATE audit_entry SET actor_id = NULL WHERE sequence = 5"], "Entry 5 has been edited"),
        (["DELETE FROM audit_entry WHERE sequence = 3"], "Entry 3 is missing"),
        (["DELETE FROM audit_entry WHERE sequence < 3"], "Entries 1 to 2 are missing"),
        (SWAP, "Entry 2 does not follow"),
    ],
)
def test_an_edited_removed_or_reordered_entry_is_found(stored, statements, problem):
    as_the_databases_owner(*statements)
    with pytest.raises(CommandError, match=problem):
        call_command("verify_audit")


def test_only_a_kept_head_shows_that_the_end_was_cut_off_and_written_again(stored):
    printed = io.StringIO()
    call_command("verify_audit", stdout=printed)
    head = printed.getvalue().split()[-1]
    assert head == f"5:{Entry.objects.last().hash}"
    trail.record("test.noted", subject=stored, by=None, at=timezone.now())
    call_command("verify_audit", "--head", head)
    as_the_databases_owner("DELETE FROM audit_entry WHERE sequence > 4")
    trail.record("test.forged", subject=stored, by=None, at=timezone.now())
    assert verify().problems == []
    with pytest.raises(CommandError, match="cut short or rewritten"):
        call_command("verify_audit", "--head", head)
    with pytest.raises(CommandError, match="a number, a colon and a hash"):
        call_command("verify_audit", "--head", "5")


def test_an_altered_or_missing_file_is_found_even_if_its_row_is_made_to_match(stored):
    forged = store_file(b"forgery", name="a.txt", now=timezone.now())
    path = Path(default_storage.path(stored.storage_key))
    path.write_bytes(b"forgery")
    assert verify().problems == [f"File {stored.storage_key} has been altered."]
    StoredFile.objects.filter(pk=stored.pk).update(sha256=forged.sha256)
    assert verify().problems == [f"File {stored.storage_key} has been altered."]
    path.unlink()
    assert verify().problems == [f"File {stored.storage_key} is missing."]
    StoredFile.objects.filter(pk=stored.pk).delete()
    assert verify().problems == [f"The database no longer lists file {stored.pk}."]
