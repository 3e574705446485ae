import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone
from playwright.sync_api import expect

from p232site.accounts.models import Role
from p232site.audit.queries import entries_about
from p232site.jobs.actions import queue
from p232site.jobs.actions.retries import retry_jobs
from p232site.jobs.models import Job
from p232site.jobs.worker import runner
from tests.support.browser import assert_accessible, follow, press
from tests.support.jobs import owe_mail
from tests.support.people import make_user
from tests.support.queries import assert_queries_do_not_grow

URL = "/console/jobs/"


def fail(job, state="failed", error="ConnectionRefusedError: Connection refused"):
    Job.objects.filter(pk=job.pk).update(state=state, attempts=150, last_error=error)
    return job


def test_the_secretariat_sees_what_failed_and_retries_it(browse, mailoutbox):
    job = fail(owe_mail())
    page = browse(make_user(Role.SECRETARIAT))
    page.goto("/console/")
    follow(page, "See why some notices")
    expect(page.get_by_role("table")).to_contain_text("Send mail to pat@example.org")
    expect(page.get_by_role("table")).to_contain_text("Connection refused")
    assert_accessible(page)

    press(page, f"Retry job {job.number}")
    expect(page.get_by_role("status")).to_have_text("1 job will be tried again now.")
    runner.run(runner.take_next_job(timezone.now()))
    assert len(mailoutbox) == 1
    assert entries_about(job).get().action == "job.retried"


def test_an_administrator_is_not_told_who_was_written_to(client_for):
    fail(owe_mail())
    page = client_for(make_user(Role.ADMINISTRATOR)).get(URL).text
    assert "Send mail" in page
    assert "pat@example.org" not in page
    assert "Private" not in page


def test_retrying_all_leaves_alone_what_is_done_or_under_way(db):
    for state in Job.State:
        fail(queue.enqueue(print), state)
    assert retry_jobs(by=make_user(Role.ADMINISTRATOR), now=timezone.now()) == 2
    states = sorted(Job.objects.values_list("state", "attempts"))
    assert states == [("done", 150), ("running", 150), ("waiting", 0), ("waiting", 0)]
    with pytest.raises(PermissionDenied):
        retry_jobs(by=make_user(Role.COMMITTEE), now=timezone.now())


def test_the_list_takes_a_fixed_number_of_queries(client_for):
    client = client_for(make_user(Role.SECRETARIAT))
    assert_queries_do_not_grow(client, URL, lambda: fail(owe_mail()))


def test_retrying_one_job_leaves_the_others(client_for):
    chosen, other = fail(owe_mail()), fail(owe_mail())
    client_for(make_user(Role.SECRETARIAT)).post(f"{URL}{chosen.pk}/retry/")
    assert dict(Job.objects.values_list("pk", "state")) == {
        chosen.pk: "waiting",
        other.pk: "failed",
    }
