"""Nothing runs on a database with the wrong key, or on one from a later version."""

import subprocess
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder

from p232site.audit.models import Entry
from p232site.core.errors import Refused
from p232site.operations.apps import check_database
from p232site.operations.processes import database
from tests.support.accounts import enrol
from tests.support.jobs import process_environment
from tests.support.needs import ROOT
from tests.support.people import make_user
from tests.support.servers import documented, free_port
from tests.support.service import own_environment, p232

pytestmark = pytest.mark.django_db(transaction=True)

WRONG_KEY = "is not the key that this database was used with"


@pytest.fixture
def use_keys(settings):
    def use(key, *earlier):
        settings.SECRET_KEY, settings.SECRET_KEY_FALLBACKS = key, list(earlier)

    use("first")
    return use


@pytest.fixture
def later_version():
    recorder = MigrationRecorder(connection)
    recorder.record_applied("claims", "9999_later")
    yield
    recorder.record_unapplied("claims", "9999_later")


def run(*arguments):
    call_command(*arguments, stdout=(output := StringIO()))
    return output.getvalue()


@pytest.mark.parametrize(
    "use_the_key",
    [database.prepare_to_serve, lambda: enrol(make_user())],
    ids=["by its fingerprint", "by a second factor, as a release left it"],
)
def test_a_backup_with_the_wrong_key_is_refused_and_replaces_nothing(
    use_the_key, use_keys, tmp_path
):
    use_the_key()
    run("backup", file := tmp_path / "backup.zip")
    before = file.read_bytes()
    use_keys("another")
    with pytest.raises(CommandError, match=WRONG_KEY):
        run("backup", file)
    assert file.read_bytes() == before


def test_once_a_key_is_changed_every_command_needs_the_new_one_and_is_told_of_the_old(
    use_keys, tmp_path, caplog
):
    enrol(make_user())
    database.prepare_to_serve()
    use_keys("second", "first")
    database.prepare_to_serve()
    assert not caplog.text

    use_keys("first")
    with pytest.raises(Refused, match=WRONG_KEY):
        database.require_database()
    use_keys("second")
    database.require_database()
    assert "do not open the second factor of 1 person" in caplog.text
    with pytest.raises(CommandError, match="Add the earlier key to P232_OLD_SECRET_KEYS"):
        run("backup", tmp_path / "backup.zip")


def test_a_lost_key_is_given_up_on_purpose_and_nothing_is_deleted(use_keys, tmp_path):
    person = enrol(make_user())
    use_keys("new")
    with pytest.raises(CommandError, match=f"second factor reset: {person.email}"):
        run("accept_key")
    with pytest.raises(Refused, match=WRONG_KEY):
        database.require_database()

    assert person.email in run("accept_key", "--lost")
    database.require_database()
    assert Entry.objects.last().description == "Secret key replaced"
    assert person.authenticator_set.exists()
    run("reset_second_factor", person.email)
    assert "Backed up" in run("backup", tmp_path / "backup.zip")


def test_code_older_than_its_database_does_nothing_with_it(later_version, tmp_path, client):
    assert client.get("/ready/").status_code == 503
    for step in (database.prepare_to_serve, database.migrate):
        with pytest.raises(Refused, match=r"newer than this version.*claims\.9999_later"):
            step()
    with pytest.raises(CommandError, match="newer than this version"):
        run("backup", tmp_path / "backup.zip")


@pytest.mark.slow
@pytest.mark.standalone
def test_each_way_of_starting_says_that_the_key_is_wrong(use_keys):
    database.prepare_to_serve()
    environment = process_environment()
    for command in (["migrate"], ["verify_audit"], ["serve", "--port=0"]):
        result = p232(*command, environment=environment)
        assert result.returncode == 1
        assert "P232_SECRET_KEY is not set, and the key in" in result.stderr
    one_worker = [*documented("gunicorn", port=free_port()), "--workers=1"]
    for command in (one_worker, documented("worker")):
        options = {"capture_output": True, "text": True, "timeout": 300}
        result = subprocess.run(command, env=environment, cwd=ROOT, **options)
        assert result.returncode != 0
        assert WRONG_KEY in result.stderr


def test_the_deployment_check_finds_a_database_that_was_not_migrated():
    assert check_database() == []
    with transaction.atomic():
        MigrationRecorder(connection).record_unapplied("operations", "0002_key_fingerprint")
        assert ["Run `p232 migrate`" in error.msg for error in check_database()] == [True]
        transaction.set_rollback(True)


def test_the_deployment_check_finds_a_database_and_a_broker_that_do_not_answer(tmp_path):
    nowhere = f"127.0.0.1:{free_port()}"
    urls = {"DATABASE_URL": f"postgres://{nowhere}/p232", "REDIS_URL": f"redis://{nowhere}/0"}
    result = p232("check", "--deploy", environment=own_environment(tmp_path, **urls))
    assert result.returncode == 1
    assert "Check DATABASE_URL" in result.stderr
    assert "Check REDIS_URL" in result.stderr
