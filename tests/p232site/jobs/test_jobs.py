from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from p232site.jobs import queue, runner
from p232site.jobs.mail import send_mail
from p232site.jobs.models import Job, Mail
from tests.support.jobs import wait_until


def owe_mail():
    mail = Mail.objects.create(
        key="k", recipient="pat@example.org", subject="Hello", body="", created_at=timezone.now()
    )
    return queue.enqueue(send_mail, mail.pk)


def test_a_real_worker_does_what_was_committed(worker):
    job = owe_mail()
    wait_until(Job.objects.filter(pk=job.pk, state=Job.State.DONE).exists)
    [sent] = worker()
    assert f"Message-ID: <{job.arguments[0]}@" in sent


def test_a_change_that_rolls_back_owes_nothing(db):
    with transaction.atomic():
        owe_mail()
        transaction.set_rollback(True)
    assert not Job.objects.exists()


def test_a_message_delivered_twice_does_its_work_once(db, mailoutbox):
    job = owe_mail()
    runner.run(job.pk, timezone.now())
    runner.run(job.pk, timezone.now())
    assert len(mailoutbox) == 1


def test_a_job_whose_worker_died_comes_due_again(db):
    job, now = owe_mail(), timezone.now()
    Job.objects.update(state=Job.State.RUNNING, due_at=now + runner.LEASE)
    assert not runner.due_jobs(now).exists()
    assert runner.due_jobs(now + runner.LEASE).get() == job


@pytest.mark.parametrize(
    ("earlier_attempts", "state"), [(0, "waiting"), (runner.MOST_ATTEMPTS, "failed")]
)
def test_a_failure_is_tried_again_until_it_is_hopeless(db, earlier_attempts, state):
    job = queue.enqueue(send_mail, "00000000-0000-0000-0000-000000000000")
    Job.objects.update(attempts=earlier_attempts)
    runner.run(job.pk, timezone.now() + timedelta(seconds=1))
    job.refresh_from_db()
    assert (job.state, job.last_error) == (state, "DoesNotExist")
