"""Background work that goes wrong shows in the probes and the console, and is mailed."""

import re
import sys
from datetime import timedelta

import pytest
from django.core.files.storage import storages
from django.core.management import call_command
from django.utils import timezone

import p232site.jobs.tasks  # noqa: F401 (a worker imports it, and it notes how each sweep went)
from claims import tasks
from claims.models import Claim, State
from p232site.accounts.models import Role
from p232site.core.logs import DiscreetFormatter
from p232site.jobs.models import Job
from p232site.jobs.worker import heartbeat, routines
from p232site.operations.apps import check_file_store
from p232site.operations.processes.alerts import Watch
from p232site.operations.processes.health import Health
from tests.support.claims import make_lodged
from tests.support.jobs import owe_mail, process_environment, wait_until
from tests.support.people import make_user

pytestmark = pytest.mark.django_db

DEADLINES = '{sweep="sweep-deadlines"}'


@pytest.fixture
def gauges(client, settings):
    def read():
        reply = client.get("/metrics/", headers={"Authorization": "Bearer open", "Host": "[::1]"})
        assert reply["Content-Type"] == "text/plain; version=0.0.4"
        samples = [line for line in reply.text.splitlines() if not line.startswith("# ")]
        found = [re.fullmatch(r'p232_(\w+(?:\{\w+="[\w-]+"\})?) (\S+)', each) for each in samples]
        return {each[1]: float(each[2]) for each in found}

    settings.P232_METRICS_TOKEN = "open"
    return read


@pytest.fixture
def all_running(monkeypatch):
    monkeypatch.setattr(heartbeat, "is_alive", lambda part, now: True)


def in_hours(hours):
    return timezone.now() + timedelta(hours=hours)


def test_metrics_need_the_token_and_are_off_without_one(client, settings):
    assert client.get("/metrics/", headers={"Authorization": "Bearer "}).status_code == 404
    settings.P232_METRICS_TOKEN = "open"
    for headers in ({}, {"Authorization": "Bearer shut"}, {"Authorization": "Bearer £"}):
        reply = client.get("/metrics", headers=headers)
        assert (reply.status_code, reply.content) == (401, b"")


def test_a_sweep_that_fails_is_seen_everywhere_and_quotes_no_claim(
    transactional_db, gauges, all_running, client_for, monkeypatch, caplog, mail_server
):
    claim, administrator, reminded = make_lodged(), make_user(Role.ADMINISTRATOR), []
    console = client_for(administrator)
    caplog.handler.setFormatter(DiscreetFormatter())
    tasks.sweep_deadlines.apply()
    succeeded_at = gauges()[f"sweep_last_success_timestamp_seconds{DEADLINES}"]
    assert succeeded_at >= int(claim.lodged_at.timestamp())

    def broken(**arguments):
        raise ValueError(claim.reference)

    Claim.objects.update(state=State.EXTENSION_REQUESTED)
    with monkeypatch.context() as patch:
        patch.setattr(tasks, "end_spent_extension", broken)
        patch.setattr(tasks, "send_reminders", reminded.append)
        tasks.sweep_deadlines.apply()
    assert len(reminded) == 1
    assert (gauges()[f"sweep_ok{DEADLINES}"], gauges()["troubles"]) == (0, 1)
    assert gauges()[f"sweep_last_success_timestamp_seconds{DEADLINES}"] == succeeded_at
    ready = console.get("/ready/")
    assert (ready.status_code, ready.json()["sweeps"]) == (200, False)
    assert "such as reminders, has stopped" in console.get("/console/").text
    assert "Task claims.tasks.sweep_deadlines failed" in caplog.text

    Watch().look(timezone.now())
    [mail] = mail_server.messages
    assert mail["To"] == administrator.email
    for said in (
        caplog.text,
        console.get("/console/jobs/").text,
        mail.get_payload(decode=True).decode(),
    ):
        assert "ValueError" in said
        assert claim.reference not in said

    Claim.objects.update(state=State.LODGED)
    tasks.sweep_deadlines.apply()
    assert gauges()["troubles"] == 0


def test_a_file_store_that_has_gone_is_a_trouble(gauges, all_running, mail_server, monkeypatch):
    make_user(Role.ADMINISTRATOR)
    assert (gauges()["troubles"], check_file_store()) == (0, [])
    store = storages["default"]
    monkeypatch.setattr(store, "location", f"{store.location}/unmounted")
    assert (gauges()["troubles"], len(check_file_store())) == (1, 1)
    Watch().look(timezone.now())
    assert b"nobody can send a file" in mail_server.messages[0].get_payload(decode=True)


def test_work_that_never_runs_becomes_overdue(all_running, settings):
    routines.start_watching(timezone.now())
    assert Health.at(in_hours(0.2)).troubles == {}
    assert {"sweep-deadlines", "tidy-up"} & set(Health.at(in_hours(1)).troubles) == {
        "sweep-deadlines"
    }
    assert "never succeeded" in Health.at(in_hours(27)).troubles["backup"]
    settings.P232_BACKUP_HOURS = 0
    assert "backup" not in Health.at(in_hours(27)).troubles


def test_jobs_and_the_backups_age_are_measured(transactional_db, gauges, tmp_path, time_machine):
    for changes in [
        {"state": "failed", "last_error": "ValueError"},
        {"state": "failed", "last_error": "Undeliverable"},
        {"state": "running"},
        {"state": "waiting"},
        {"state": "done"},
    ]:
        Job.objects.filter(pk=owe_mail().pk).update(**changes)
    names = ["jobs_failed", "mail_refused", "jobs_overdue", "backup_age_seconds"]
    time_machine.move_to(timezone.now(), tick=False)
    assert [*map(gauges().get, names)] == [1, 1, 0, float("inf")]
    call_command("backup", tmp_path / "backup.zip")
    time_machine.shift(timedelta(hours=1))
    assert [*map(gauges().get, names)] == [1, 1, 2, 3600]


def test_an_alert_is_sent_once_a_day_and_again_if_it_could_not_be(mail_server, settings):
    make_user(Role.ADMINISTRATOR), make_user(Role.SECRETARIAT)
    watch, sent, settings.P232_BACKUP_HOURS = Watch(), [], 0
    for hours, mail_server.refusing in [(0, True), (0.1, False), (23, False), (25, False)]:
        watch.look(in_hours(hours))
        sent.append(len(mail_server.messages))
    assert sent == [0, 1, 1, 2]


@pytest.mark.standalone
def test_a_real_scheduler_says_that_the_worker_is_down(servers, broker_in_use):
    make_user(Role.ADMINISTRATOR)
    mail_server = servers.mail()
    script = (
        "import django; django.setup();"
        "from p232site.operations.processes import alerts; alerts.SECONDS_BETWEEN_LOOKS = 0.2;"
        "from p232site.celery import app; app.start(['--quiet', 'beat'])"
    )
    environment = process_environment() | {"EMAIL_URL": mail_server.url}
    scheduler = servers.start([sys.executable, "-c", script], environment)
    wait_until(lambda: mail_server.messages)
    scheduler.kill()
    assert "The worker is silent." in mail_server.messages[0].get_payload(decode=True).decode()
