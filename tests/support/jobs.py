"""Two ways to get owed work done: in this process, or by a real worker through a real broker."""

import os
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager

import pytest

from tests.support.needs import ROOT, need_pango


def wait_until(condition, *, seconds=120):
    """Poll for something another process will do. The limit only stops a hang."""
    give_up = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < give_up, "Gave up waiting."
        time.sleep(0.1)
    return result


def owe_mail(to="pat@example.org"):
    """The job that will send a new message."""
    from django.utils import timezone

    from p232site.jobs.actions import queue
    from p232site.jobs.actions.mail import send_mail
    from p232site.jobs.models import Mail

    mail = Mail.objects.create(
        key=uuid.uuid4(), recipient=to, subject="Hello", body="Private", created_at=timezone.now()
    )
    return queue.enqueue(send_mail, mail.pk)


def run_jobs():
    """Do all the work that is owed, here and now, letting any failure show."""
    from django.utils.module_loading import import_string

    from p232site.jobs.models import Job

    while job := Job.objects.filter(state=Job.State.WAITING).order_by("created_at").first():
        import_string(job.function)(*job.arguments)
        Job.objects.filter(pk=job.pk).update(state=Job.State.DONE)


def process_environment():
    """What another process needs to share this test's database, files and broker."""
    from django.conf import settings
    from django.core.management import call_command
    from django.db import connection

    # The suite keeps its own cache in memory, so nothing else has made the product's.
    connection.cursor().execute("DROP TABLE IF EXISTS p232_cache")
    call_command("createcachetable", "p232_cache")
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        database = f"sqlite:///{name}"
    else:
        database = f"{os.environ['DATABASE_URL'].rsplit('/', 1)[0]}/{name}"
    return os.environ | {
        "DJANGO_SETTINGS_MODULE": "p232site.settings",
        "DATABASE_URL": database,
        "P232_BASE_URL": settings.P232_BASE_URL,
    }


@contextmanager
def running(*arguments, environment):
    process = subprocess.Popen([sys.executable, *arguments], cwd=ROOT, env=environment)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@pytest.fixture
def broker_in_use():
    """For a test of the broker, which CI then runs on Redis too. Empties the queue afterwards."""
    from p232site.celery import app

    yield
    app.control.purge()


@pytest.fixture
def worker(transactional_db, tmp_path, settings):
    """A real Celery worker. Its value is a function that lists the mail it has sent."""
    need_pango()
    outbox = tmp_path / "outbox"
    environment = process_environment() | {"EMAIL_URL": f"filemail:///{outbox}"}
    command = ["-m", "celery", "--app=p232site.celery", "--quiet", "worker", "--pool=solo"]
    with running(*command, environment=environment):
        yield lambda: [path.read_text() for path in sorted(outbox.glob("*"))]
