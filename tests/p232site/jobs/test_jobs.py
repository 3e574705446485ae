import threading
from datetime import timedelta

import pytest
from django.core.mail import EmailMessage
from django.db import connection as database
from django.db import transaction
from django.utils import timezone
from kombu import Connection

from p232site.celery import app
from p232site.core.errors import Refused
from p232site.jobs import tasks
from p232site.jobs.actions import queue
from p232site.jobs.models import Job
from p232site.jobs.worker import broker, runner
from p232site.jobs.worker.scheduler import Scheduler
from p232site.jobs.worker.transport import Transport
from tests.support.claims import lodge, make_draft, priced_shutdown
from tests.support.jobs import owe_mail, run_jobs, wait_until


def take(later=0):
    return runner.take_next_job(timezone.now() + timedelta(seconds=later))


def owe(function, monkeypatch):
    monkeypatch.setattr(runner, "import_string", lambda name: function)
    return queue.enqueue(function)


def messages_waiting():
    with app.connection_for_read() as connection:
        return connection.default_channel.queue_declare(app.conf.task_default_queue).message_count


@pytest.mark.slow
def test_a_real_worker_does_all_that_was_committed(worker):
    with transaction.atomic():
        jobs = [owe_mail(f"person{number}@example.org") for number in range(30)]
    wait_until(lambda: not Job.objects.exclude(state=Job.State.DONE).exists())
    sent = "".join(worker())
    assert all(sent.count(f"Message-ID: <{job.arguments[0]}@") == 1 for job in jobs)


@pytest.mark.postgresql
def test_a_worker_carries_on_once_its_connection_has_been_cut(worker):
    def mail_goes():
        job = owe_mail()
        wait_until(Job.objects.filter(pk=job.pk, state=Job.State.DONE).exists)

    mail_goes()
    database.cursor().execute(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
        "WHERE datname = current_database() AND pid <> pg_backend_pid()"
    )
    mail_goes()
    assert len(worker()) == 2


def test_a_stint_does_what_is_due_and_asks_for_another_if_time_runs_out(db, monkeypatch):
    nudges = []
    monkeypatch.setattr(broker, "nudge", lambda: nudges.append(1))
    monkeypatch.setattr(tasks, "SECONDS_IN_A_STINT", -1)
    for _ in range(3):
        owe_mail()
    tasks.run_next_job()
    assert (Job.objects.filter(state="done").count(), len(nudges)) == (1, 1)
    monkeypatch.setattr(tasks, "SECONDS_IN_A_STINT", 3600)
    tasks.run_next_job()
    assert (Job.objects.filter(state="done").count(), len(nudges)) == (3, 1)


def test_a_change_that_rolls_back_owes_nothing(db):
    with transaction.atomic():
        owe_mail()
        transaction.set_rollback(True)
    assert not Job.objects.exists()


def test_a_job_is_taken_once_until_its_worker_goes_quiet(db, settings):
    job = owe_mail()
    assert take() == job
    assert take() is None
    assert take(later=settings.P232_JOB_LEASE_SECONDS).attempts == 2


def test_mail_repeated_after_it_was_sent_goes_once(db, mailoutbox):
    job = owe_mail()
    runner.run(job)
    runner.run(job)
    assert len(mailoutbox) == 1


def test_a_long_job_keeps_its_lease(transactional_db, settings, monkeypatch):
    def long_job():
        first_lease = Job.objects.get().due_at
        wait_until(Job.objects.filter(due_at__gt=first_lease).exists)
        assert runner.take_next_job(first_lease) is None

    settings.P232_JOB_LEASE_SECONDS = 0.2
    owe(long_job, monkeypatch)
    runner.run(take())
    assert Job.objects.get().state == "done"


def test_a_worker_that_lost_its_lease_cannot_undo_its_successors_work(db, monkeypatch):
    owe(lambda: 1 / 0, monkeypatch)
    slow, _successor = take(), take(later=3600)
    runner.run(slow)
    assert Job.objects.get().state == "running"


@pytest.mark.parametrize(
    ("error", "earlier_attempts", "state"),
    [
        (ValueError("£1,234"), 0, "waiting"),
        (ValueError("£1,234"), runner.MOST_ATTEMPTS - 1, "failed"),
        (Refused("£1,234"), 0, "failed"),
    ],
)
def test_a_failure_is_tried_again_until_it_is_hopeless(
    db, monkeypatch, error, earlier_attempts, state
):
    def fail():
        raise error

    owe(fail, monkeypatch)
    Job.objects.update(attempts=earlier_attempts)
    runner.run(take())
    assert Job.objects.values_list("state", "last_error").get() == (state, type(error).__name__)
    assert take() is None


def test_a_job_that_kills_every_worker_is_given_up(db):
    owe_mail()
    Job.objects.update(state=Job.State.RUNNING, attempts=runner.MOST_ATTEMPTS)
    assert take() is None
    assert Job.objects.troubled().get().state == "failed"


def test_once_the_mail_server_has_failed_no_other_work_waits_for_it(db, monkeypatch):
    def time_out(message):
        raise TimeoutError

    monkeypatch.setattr(EmailMessage, "send", time_out)
    owe_mail()
    next_mail, receipt = owe_mail(), queue.enqueue(print, priority=Job.Priority.LOW)
    runner.run(take())
    assert [take(), take()] == [receipt, next_mail]


def test_in_a_rush_every_confirmation_goes_before_any_receipt_is_made(db):
    event = priced_shutdown()
    drafts = [make_draft(event), make_draft(event)]
    run_jobs()
    for draft in drafts:
        lodge(draft)
    order = [job.name for job in iter(take, None)]
    assert order[-2:] == ["Write receipt"] * 2
    assert set(order[:-2]) == {"Send mail"}


def test_messages_do_not_pile_up_while_the_worker_is_away(broker_in_use):
    for _ in range(3 * broker.LONGEST_QUEUE):
        broker.send(broker.RUN_NEXT_JOB)
    assert messages_waiting() in (broker.LONGEST_QUEUE, broker.LONGEST_QUEUE + 1)


def test_a_change_does_not_wait_for_a_broker_that_hangs(transactional_db, monkeypatch):
    answer = threading.Event()
    monkeypatch.setattr(broker, "send", lambda task: answer.wait(120))
    try:
        owe_mail("first@example.org")
        owe_mail("second@example.org")
        assert not broker._sender.submit(int).done()  # the broker has still not answered
    finally:
        answer.set()
    assert Job.objects.count() == 2


def test_the_scheduler_sends_every_sweep_as_soon_as_it_starts(monkeypatch):
    sent = []
    monkeypatch.setattr(broker, "send", sent.append)
    scheduler = Scheduler(app)
    while scheduler.tick() <= 0:
        pass
    app.loader.import_default_modules()
    assert set(sent) == {entry["task"] for entry in app.conf.beat_schedule.values()}
    assert "claims.tasks.sweep_deadlines" in sent
    assert set(sent) <= set(app.tasks)


def test_a_half_written_message_does_not_stop_the_embedded_worker(tmp_path):
    (tmp_path / "1_torn.jobs.msg").write_text('{"body": ')
    folders = {"data_folder_in": str(tmp_path), "data_folder_out": str(tmp_path)}
    with Connection(transport=Transport, transport_options=folders) as connection:
        assert connection.default_channel.basic_get("jobs") is None
    assert not list(tmp_path.iterdir())


def test_the_embedded_worker_never_takes_a_message_that_is_still_being_written(tmp_path):
    folders = {"data_folder_in": str(tmp_path), "data_folder_out": str(tmp_path)}
    with Connection(transport=Transport, transport_options=folders) as connection:
        channel = connection.default_channel

        class ReadInMidWrite:
            def __json__(self):
                assert channel.basic_get("jobs") is None
                return "whole"

        channel._put("jobs", ReadInMidWrite())
        assert channel._get("jobs") == "whole"
