import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from io import StringIO
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from claims.models import Claim
from p232site.audit.models import Entry
from p232site.core.errors import Refused
from p232site.files.actions.storage import store_file
from p232site.files.models import PreviewPage, StoredFile
from p232site.jobs.models import Job
from p232site.operations.backups import restoring, rows
from p232site.operations.backups.keys import key_for
from p232site.operations.keys import record_key
from p232site.operations.models import Rehearsal
from p232site.operations.processes import database
from tests.support.accounts import enrol
from tests.support.casework import determine
from tests.support.claims import lodge, make_draft, make_lodged
from tests.support.database import unguarded
from tests.support.people import make_party, make_user
from tests.support.previews import pdf, preview
from tests.support.service import own_environment, p232


@pytest.fixture
def site(transactional_db, settings, tmp_path):
    """A data directory of this test's own."""
    settings.P232_DATA_DIR = folder = tmp_path / "data"
    (folder / "files").mkdir(parents=True)
    store = settings.STORAGES["default"] | {"OPTIONS": {"location": folder / "files"}}
    settings.STORAGES = settings.STORAGES | {"default": store}
    return folder


@pytest.fixture
def file(tmp_path):
    return tmp_path / "backup.zip"


def run(*arguments):
    call_command(*arguments, stdout=(output := StringIO()))
    return output.getvalue()


def lose_everything(site):
    with unguarded():
        call_command("flush", interactive=False)
    shutil.rmtree(site)
    (site / "files").mkdir(parents=True)


def contents(site):
    models = apps.get_models(include_auto_created=True)
    tables = {model: list(model._base_manager.order_by("pk").values()) for model in models}
    return tables, {path: path.read_bytes() for path in site.glob("files/*/*")}


def a_file(content=b"Invoice"):
    return store_file(content, name="invoice.txt", now=timezone.now())


def rewrite(file, part, change):
    with ZipFile(file) as zipped:
        parts = {name: zipped.read(name) for name in zipped.namelist()}
    [name] = [name for name in parts if name.startswith(part)]
    parts[name] = change(parts[name])
    with ZipFile(file, "w") as zipped:
        for name, content in parts.items():
            zipped.writestr(name, content)


def manifest_with(**changes):
    return lambda content: json.dumps(json.loads(content) | changes)


def test_a_restored_backup_matches_row_for_row_and_file_for_file(site, file, settings):
    claim = make_lodged(party=make_party(name='Ŵyn & "Sons"\t\\N\n🔌'))
    determine(claim)
    before = contents(site)
    run("backup", file)
    assert file.stat().st_mode & 0o777 == 0o600

    lose_everything(site)
    assert "entries verify" in run("restore", file)
    assert contents(site) == before
    assert (site / "secret-key").read_text() == settings.SECRET_KEY
    make_lodged()  # new rows do not collide with restored ones


def test_previews_are_left_out_and_made_again_after_a_restore(site, file):
    stored = store_file(pdf("Invoice"), name="invoice.pdf", now=timezone.now())
    preview(stored)
    run("backup", file)
    lose_everything(site)
    run("restore", file)
    assert not PreviewPage.objects.exists()
    preview(stored)
    assert PreviewPage.objects.get().text == "Invoice"
    assert (site / "files" / stored.picture_key(1)).exists()


def test_a_claim_lodged_during_a_backup_is_not_held_up_and_is_wholly_left_out(
    site, file, monkeypatch
):
    draft = make_draft()
    entries, jobs, read_lines = Entry.objects.count(), Job.objects.count(), rows.read_lines

    def lodge_and_leave():
        lodge(draft)
        connection.close()

    def interrupted(model):
        yield from read_lines(model)
        if model is Claim:
            with ThreadPoolExecutor() as elsewhere:
                elsewhere.submit(lodge_and_leave).result()

    monkeypatch.setattr(rows, "read_lines", interrupted)
    run("backup", file)
    assert Claim.objects.get().state == "lodged"
    with ZipFile(file) as zipped:
        assert b'"draft"' in zipped.read("tables/claims_claim.jsonl")
        assert zipped.read("tables/audit_entry.jsonl").count(b"\n") == entries
        assert zipped.read("tables/jobs_job.jsonl").count(b"\n") == jobs


def test_a_backup_that_cannot_be_trusted_restores_nothing(site, file, tmp_path):
    make_party("ALPHA")
    a_file()
    run("backup", file)
    with pytest.raises(CommandError, match="is in use, and restore never overwrites"):
        run("restore", file)

    lose_everything(site)
    for part, change, message in [
        ("tables/market_party", lambda old: old.replace(b"ALPHA", b"OMEGA"), "market_party"),
        ("files/", lambda old: b"Another", "is damaged: files/"),
        ("manifest", manifest_with(format=2), "is in format 2"),
        ("manifest", manifest_with(migrations=["claims.9999_later"]), "a later version"),
        ("manifest", lambda old: b"[]", "is not a p232 backup"),
    ]:
        rewrite(copy := shutil.copy(file, tmp_path / "spoiled.zip"), part, change)
        with pytest.raises(CommandError, match=message):
            run("restore", copy)
    copy.write_bytes(file.read_bytes()[:-100])
    with pytest.raises(CommandError, match="is not all there"):
        run("restore", copy)
    assert not StoredFile.objects.exists()
    assert not list(site.glob("files/*/*"))


def test_a_restore_that_fails_late_keeps_nothing_and_can_be_tried_again(site, file):
    files = [a_file(), a_file(b"Meter reading")]
    run("backup", file)
    lose_everything(site)
    stranger = site / "files" / files[1].storage_key
    stranger.parent.mkdir()
    stranger.write_text("Someone else's")
    with pytest.raises(CommandError, match="has a different file"):
        run("restore", file)
    assert not StoredFile.objects.exists()
    assert list(site.glob("files/*/*")) == [stranger]
    stranger.unlink()
    assert "2 files" in run("restore", file)


def test_a_spoiled_file_is_reported_without_costing_the_backup(site, file):
    altered, missing, sound = a_file(), a_file(), a_file()
    (site / "files" / altered.storage_key).write_text("Changed")
    (site / "files" / missing.storage_key).unlink()
    with pytest.raises(CommandError) as problems:
        run("backup", file)
    assert f"{altered.storage_key} has been altered" in str(problems.value)
    assert f"{missing.storage_key} is missing" in str(problems.value)

    lose_everything(site)
    with pytest.raises(CommandError, match="unsound when backed up"):
        run("restore", file)
    assert (site / "files" / sound.storage_key).read_bytes() == b"Invoice"


def test_a_backup_replaces_only_a_backup(site, file):
    run("backup", file)
    run("backup", file)
    file.write_text("Minutes")
    for path, message in [
        (file, "left alone"),
        (site, "is a folder"),
        (site / "no/such.zip", "could not be written"),
    ]:
        with pytest.raises(CommandError, match=message):
            run("backup", path)
    assert file.read_text() == "Minutes"


def test_another_key_in_the_environment_is_refused(site, file, settings, monkeypatch):
    run("backup", file)
    settings.SECRET_KEY = "another"
    monkeypatch.setenv("P232_SECRET_KEY", "another")
    with pytest.raises(CommandError, match="is not the backup's key"):
        run("restore", file)


def test_a_backup_without_an_earlier_key_restores_and_says_what_it_lacks(site, file, settings):
    enrol(make_user())
    settings.SECRET_KEY, settings.SECRET_KEY_FALLBACKS = "changed", []
    record_key("changed")
    with pytest.raises(CommandError, match="second factor of 1 person"):
        run("backup", file)
    lose_everything(site)
    with pytest.raises(CommandError, match="second factor of 1 person"):
        run("restore", file)


def test_a_releases_backup_with_the_wrong_key_restores_and_waits_for_the_true_one(
    site, file, settings, monkeypatch
):
    def as_if_before_fingerprints(zipped, manifest):
        older = deepcopy(manifest)
        del older.tables["operations_keyfingerprint"]
        return key_for(zipped, older)

    monkeypatch.setattr(restoring, "key_for", as_if_before_fingerprints)
    enrol(make_user())
    run("backup", file)
    rewrite(file, "keys/secret-key", lambda true_key: b"Made by mistake")
    lose_everything(site)

    true_key, settings.SECRET_KEY = settings.SECRET_KEY, "made for the new folder"
    with pytest.raises(CommandError, match="taken with the wrong secret key"):
        run("restore", file)
    with pytest.raises(Refused, match="is not the key"):
        database.require_database()
    settings.SECRET_KEY = true_key
    database.require_database()


@pytest.mark.slow
@pytest.mark.standalone
def test_an_earlier_versions_rehearsal_is_migrated_and_stays_a_rehearsal(
    site, file, settings, tmp_path
):
    def before_sessions_existed(content):
        manifest = json.loads(content)
        manifest["migrations"].remove("sessions.0001_initial")
        del manifest["tables"]["django_session"]
        return json.dumps(manifest)

    settings.P232_REHEARSAL = True
    Rehearsal.objects.create(seeded_at=timezone.now())
    run("backup", file)
    rewrite(file, "manifest", before_sessions_existed)

    elsewhere = own_environment(tmp_path / "elsewhere")
    assert "is not set up" in p232("backup", tmp_path / "none.zip", environment=elsewhere).stderr
    assert p232("restore", file, environment=elsewhere).returncode == 0
    assert p232("clearsessions", environment=elsewhere).returncode == 0
    assert "holds a rehearsal" in p232("serve", environment=elsewhere).stderr
