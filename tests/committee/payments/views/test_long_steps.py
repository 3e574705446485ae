"""The worker takes a large run's steps, while the page shows progress."""

from datetime import timedelta

import pytest
from django.core.cache import cache
from django.urls import reverse
from django.utils import timezone

from committee.payments.actions.pending import tell_parties
from committee.payments.models import Payment, Run
from committee.payments.queries.accounts import Account
from committee.payments.queries.runs import RunBook
from p232site.jobs.actions import queue
from tests.support import casework, claims, payments
from tests.support.database import built_once
from tests.support.jobs import run_jobs

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


@built_once
def four_awards():
    event = claims.priced_shutdown()
    lodged = [claims.make_lodged(event, fuel=str(1000 + 7 * n)) for n in range(4)]
    for claim in lodged:
        casework.determine(claim)
    payments.load_rates()
    payments.give_shares(event)
    run_jobs()
    return lodged


@pytest.fixture
def awards(db, monkeypatch):
    monkeypatch.setattr("committee.payments.views.long_steps._MOST_TAKEN_AT_ONCE", 1)
    lodged = four_awards()
    cache.set("heartbeat:worker", timezone.now())
    return lodged


def to_prepare(awards, **typed):
    estimates = {f"initial-{day}": on for day, on in Account(awards[0]).estimated_dates().items()}
    ticked = {"claim": [claim.reference for claim in awards], "checked": "on"}
    address = reverse("console:run_prepare", args=[awards[0].event_id])
    return address, estimates | ticked | {"told_on": timezone.localdate()} | typed


def through_the_worker(client, address, typed):
    before = list(Payment.objects.order_by("pk").values_list("status"))
    progress = client.post(address, typed).url
    assert client.post(address, typed).url == progress
    waiting = client.get(progress)
    assert (waiting.status_code, waiting["Refresh"]) == (202, "2")
    assert list(Payment.objects.order_by("pk").values_list("status")) == before
    run_jobs()
    return client.get(progress, follow=True)


def test_the_worker_prepares_approves_and_pays_a_large_run(awards, client_for):
    clerk, colleague = client_for(payments.preparer()), client_for(payments.approver())
    today = timezone.localdate()
    by_panel = {"due_on": today + timedelta(days=21), "decided_on": today, "minute": "7/1"}

    page = through_the_worker(clerk, *to_prepare(awards[:3], **by_panel)).text
    assert "RUN-1 is ready for a colleague to approve. Awards in it: 3." in page
    assert "Awards still waiting for another run: 1." in page
    book = RunBook(run := Run.objects.get())
    assert book.first.due_on == by_panel["due_on"]
    assert book.first.panel_minute.startswith("Panel minute 7/1 of")

    address = reverse("console:run_approve", args=[run.pk])
    page = through_the_worker(colleague, address, {"fingerprint": book.fingerprint}).text
    assert "Instructions approved: 3." in page
    assert RunBook(run).first.approved_by == payments.approver()

    address = reverse("console:run_paid", args=[run.pk])
    page = through_the_worker(clerk, address, {"paid_on": today}).text
    assert "RUN-1 is recorded as paid." in page
    assert set(run.payments.values_list("paid_on", flat=True)) == {today}


def test_the_workers_refusal_comes_back_on_the_form_as_it_was_filled_in(awards, client_for):
    clerk = client_for(payments.preparer())
    address, typed = to_prepare(awards[:2])
    page = through_the_worker(clerk, address, typed)
    assert "Wait for more, or give a reason" in page.text
    assert set(page.context["view"].ticked) == set(awards[:2])
    assert page.context["form"]["checked"].value()

    again = f"{address}?{page.request['QUERY_STRING']}"
    assert "RUN-1 is ready" in through_the_worker(clerk, again, typed | {"reason": "Overdue."}).text


def test_the_worker_asks_the_guard_too(awards, client_for):
    run, _ = payments.prepare_together(*awards[:2], reason="Overdue.")
    run.reason = ""
    run.save()
    colleague, typed = client_for(payments.approver()), {"fingerprint": RunBook(run).fingerprint}
    address = reverse("console:run_approve", args=[run.pk])
    page = through_the_worker(colleague, address, typed).text
    assert "Give a reason for sending figures" in page
    page = through_the_worker(colleague, address, typed | {"reason": "Overdue."}).text
    assert "Instructions approved: 2." in page


@pytest.mark.parametrize("worker", ["stopped", "busy"])
def test_the_page_does_not_wait_for_a_worker_that_is_not_free(awards, client_for, worker):
    if worker == "stopped":
        cache.delete("heartbeat:worker")
    else:
        queue.enqueue_each(tell_parties, [[f"template {n}"] for n in range(11)])
    page = client_for(payments.preparer()).post(*to_prepare(awards), follow=True)
    assert "Awards in it: 4." in page.text
