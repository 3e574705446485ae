"""Work on many accounts takes no more queries than on a few, and little of it holds the lock."""

from contextlib import contextmanager
from datetime import date
from functools import partial

import pytest
import time_machine
from django.db import connection, transaction
from django.urls import reverse
from django.utils import timezone

from committee.payments.actions import confirming, holds, runs
from committee.payments.models import Payment, Run
from committee.payments.queries.accounts import Account
from committee.payments.queries.runs import RunBook
from p232site.audit.actions import trail
from p232site.audit.models import Entry
from p232site.core import changes
from p232site.core.amounts import format_money
from p232site.core.errors import Refused
from p232site.core.london import london_date, start_of_day
from p232site.jobs.models import Job, Mail
from tests.support import casework, claims, payments
from tests.support.database import built_once
from tests.support.jobs import run_jobs

pytestmark = pytest.mark.slow

REASON = "The rest are months off."


@built_once
def five_awards():
    with time_machine.travel(start_of_day(date(2024, 1, 15))):
        event = claims.priced_shutdown(began_at=start_of_day(date(2024, 1, 10)))
        lodged = [claims.make_lodged(event, fuel=f"{1000 + n}.01") for n in range(5)]
    with time_machine.travel(start_of_day(date(2024, 11, 18))):
        for claim in lodged:
            casework.determine(claim)
        payments.load_rates()
        payments.give_shares(event)
        payments.approver()
    return lodged


@pytest.fixture
def awards(db, travel):
    travel(2024, 11, 18)
    return five_awards()


def prepared(awards):
    return payments.prepare_together(*awards, reason=REASON)[0]


def on(run, by=None):
    return {"run_id": run.pk, "by": by or payments.preparer(), "now": timezone.now()}


def pay(run):
    runs.record_run_paid(paid_on=london_date(timezone.now()), despite_hold=True, **on(run))


def statuses(run):
    return sorted(run.payments.values_list("status", flat=True))


def queries_in(work):
    """Each statement, and whether the lock was held."""
    made = []

    def note(execute, sql, *rest):
        made.append((sql, changes._holds_lock.get()))
        return execute(sql, *rest)

    with connection.execute_wrapper(note):
        work()
    return made


def queries_by_step(awards):
    event, today = awards[0].event, london_date(timezone.now())
    prepare = partial(
        runs.prepare_run,
        event_id=event.pk,
        claim_ids=[claim.pk for claim in awards],
        told_on=today,
        confirmed_dates=Account(awards[0]).estimated_dates(),
        reason=REASON,
        now=timezone.now(),
    )
    with transaction.atomic():
        made = {"prepare": queries_in(lambda: prepare(by=payments.preparer()))}
        run = Run.objects.get()
        steps = {
            "approve": lambda: payments.approve_together(run),
            "send": lambda: runs.record_run_sent(**on(run)),
            "new shares": lambda: payments.give_shares(event, ALPHA=-1, BRAVO=-2),
            "review holds": holds.review_all_holds,
            "pay": lambda: pay(run),
            "correct Bank Rate": lambda: payments.load_rates(
                payments.RATES_2024.replace(b"5.00", b"5.10")
            ),
            "bounce": lambda: payments.bounce_run(run),
            "cancel": lambda: runs.cancel_run(reason="Bounced.", **on(run)),
            "pay anyway": lambda: payments.pay_run_though_cancelled(run),
        }
        made |= {name: queries_in(step) for name, step in steps.items()}
        assert statuses(run) == ["paid"] * len(awards)
        for action in ("held", "interest_corrected"):
            entries = Entry.objects.filter(action=f"claim.payment_{action}")
            assert {each.subject_id for each in entries} == {str(claim.pk) for claim in awards}
        transaction.set_rollback(True)
    return made


def test_every_step_of_a_run_takes_as_many_queries_for_five_awards_as_for_two(awards):
    few, many = queries_by_step(awards[:2]), queries_by_step(awards)
    assert {k: len(made) for k, made in many.items()} == {k: len(made) for k, made in few.items()}
    for step in ("prepare", "approve", "review holds", "pay"):
        locked = [sql for sql, is_locked in many[step] if is_locked]
        assert len(locked) <= 20, step
        assert any("unitlines" in sql for sql, _ in many[step]), step
        assert not any("unitlines" in sql for sql in locked), step


def test_a_runs_pages_take_as_many_queries_for_five_awards_as_for_two(awards, client_for):
    clerk = client_for(payments.approver())

    def count(url):
        assert clerk.get(url).status_code == 200
        return len(queries_in(lambda: clerk.get(url)))

    def counts(chosen):
        run = prepared(chosen)
        found = [count(reverse("console:run_approve", args=[run.pk]))]
        payments.approve_together(run)
        found += [count(f"{run.get_absolute_url()}{page}") for page in ("", "file.csv")]
        runs.cancel_run(reason="Again.", **on(run))
        return found

    assert counts(awards[:2]) == counts(awards)


def test_a_decision_reviews_no_held_instruction_that_it_cannot_affect(awards):
    def count(chosen):
        with transaction.atomic():
            prepared(chosen)
            payments.give_shares(awards[0].event, ALPHA=-1)
            assert not Payment.objects.filter(held_because="").exists()
            made = queries_in(lambda: payments.redetermine(awards[0]))
            transaction.set_rollback(True)
        return len(made)

    assert count(awards[1:]) == count(awards[1:2])


def test_reopening_an_award_releases_another_partys_that_shares_its_periods(awards):
    ours, theirs = (claim.decisions.get().schedule for claim in awards[:2])
    payment, unit = payments.prepare(awards[0]), ours.units.get()
    theirs.units.update(bm_unit=unit.bm_unit, code=unit.code)
    theirs.unit_lines.update(code=unit.code)
    holds.review_all_holds()
    payment.refresh_from_db()
    assert unit.code in payment.held_because

    claims.reopen(awards[1])
    payment.refresh_from_db()
    assert payment.held_because == ""


@pytest.fixture
def meanwhile(monkeypatch):
    """Do each of these things in turn, just before an action that is worked out takes the lock."""

    def arrange(*interruptions):
        waiting, attempts = list(interruptions), []

        @contextmanager
        def interrupted(books):
            attempts.append(changes._holds_lock.get())
            if waiting and not attempts[-1]:
                waiting.pop(0)()
            with confirming.if_unmoved(books):
                yield

        monkeypatch.setattr(runs, "if_unmoved", interrupted)
        return attempts

    return arrange


def test_an_award_reopened_while_its_run_is_being_approved_is_left_out(awards, meanwhile):
    run = prepared(awards)
    attempts = meanwhile(lambda: claims.reopen(awards[0]))
    [(payment, why)] = payments.approve_together(run).skipped

    assert attempts == [False, False]
    assert (payment.claim, statuses(run)) == (awards[0], ["approved"] * 4)
    assert "has been reopened" in why
    assert Entry.objects.filter(action="claim.payment_approved").count() == 4


def test_a_run_cancelled_while_it_is_being_recorded_as_paid_stays_cancelled(awards, meanwhile):
    payments.approve_together(run := prepared(awards))
    meanwhile(lambda: runs.cancel_run(reason="Recalled.", **on(run)))
    with pytest.raises(Refused, match="is cancelled"):
        pay(run)
    assert statuses(run) == ["cancelled"] * 5


def test_an_award_instructed_alone_meanwhile_is_not_instructed_twice(awards, meanwhile):
    meanwhile(lambda: payments.prepare(awards[0]))
    assert prepared(awards).payments.count() == 4
    assert awards[0].payments.count() == 1


def test_records_that_keep_moving_are_read_under_the_lock_in_the_end(awards, meanwhile):
    event = awards[0].event
    attempts = meanwhile(*(partial(payments.give_shares, event, ALPHA=-n, B=-1) for n in (2, 3)))
    run = prepared(awards)

    assert attempts == [False, False, True]
    assert {each.shares.weights["ALPHA"] for each in run.payments.all()} == {-3}


def test_readers_and_other_claimants_do_not_make_the_work_start_again(awards, meanwhile):
    run, draft = prepared(awards), claims.make_draft(awards[0].event)

    def carry_on():
        trail.record("claim.viewed", subject=awards[0], by=None, at=timezone.now())
        claims.lodge(draft)

    attempts = meanwhile(carry_on)
    payments.approve_together(run)
    assert attempts == [False]


def test_many_holds_are_left_to_the_worker_and_nothing_is_sent_meanwhile(
    awards, monkeypatch, client_for
):
    monkeypatch.setattr(holds, "_MOST_UNDER_THE_LOCK", 4)
    payments.approve_together(run := prepared(awards))
    Job.objects.all().delete()
    payments.give_shares(awards[0].event, ALPHA=-1)

    assert not RunBook(run).held
    csv = client_for(payments.preparer()).get(f"{run.get_absolute_url()}file.csv")
    assert csv.status_code == 302
    run_jobs()
    assert len(RunBook(run).held) == 5


def test_each_party_is_told_once_that_its_payment_is_instructed(awards):
    Job.objects.all().delete()
    payments.approve_together(prepared(awards))
    run_jobs()
    told = Mail.objects.filter(subject__contains="has been instructed")
    assert sorted(told.values_list("subject", flat=True)) == sorted(
        f"Settlement of claim {claim} has been instructed" for claim in awards
    )


def test_the_page_counts_every_award_waiting_when_one_run_cannot_hold_them(
    awards, monkeypatch, client_for
):
    monkeypatch.setattr(runs, "MOST_IN_A_RUN", 3)
    clerk = client_for(payments.preparer())
    url = reverse("console:run_prepare", args=[awards[0].event_id])
    page = clerk.get(url)
    offered = [each.claim for each in page.context["view"].offered]
    total = sum(Account(claim).balance for claim in awards)
    left = total - sum(Account(claim).balance for claim in offered)

    assert f"5 awards are waiting, for {format_money(total)}" in page.text
    assert f"The other 2, for {format_money(left)}, will follow in another run" in page.text
    form = {name: field.initial for name, field in page.context["form"].fields.items()}
    form = {name: value for name, value in form.items() if value}
    form |= {"told_on": "2024-11-18", "checked": "on", "reason": REASON, "claim": offered}
    assert "still waiting for another run: 2." in clerk.post(url, form, follow=True).text
    assert "2 awards waiting" in clerk.get(url).text
