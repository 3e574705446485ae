"""The steps of a run that can take too long for a page, in a form that the worker can take.

Each step's arguments and outcome are plain JSON, so the page and the worker call it alike.
"""

from collections.abc import Callable
from datetime import date, datetime
from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404
from django.utils import timezone

from committee.disclosure.queries import Verdict
from committee.payments.actions import runs
from committee.payments.actions.instructing import why_out_of_date
from committee.payments.models import Payment
from committee.payments.queries.runs import RunBook, runs_open_to
from committee.payments.queries.sums import verdict_on_payments
from p232site.accounts.models import User
from p232site.core.batches import Batch
from p232site.files.models import BackgroundRequest
from p232site.market.rules.panel_minutes import Minute

Json = dict[str, Any]
Step = Callable[[Json, User, datetime], Json]

_day = date.fromisoformat


def prepare(asked: Json, by: User, now: datetime) -> Json:
    set_by_panel = None
    if asked["due_on"]:
        set_by_panel = _day(asked["due_on"]), Minute(_day(asked["decided_on"]), asked["minute"])
    run, batch = runs.prepare_run(
        event_id=UUID(asked["event"]),
        claim_ids=[UUID(each) for each in asked["claims"]],
        told_on=_day(asked["told_on"]),
        confirmed_dates={_day(day): _day(paid) for day, paid in asked["confirmed_dates"]},
        set_by_panel=set_by_panel,
        reason=asked["reason"],
        by=by,
        now=now,
    )
    return {"run": str(run), "address": run.get_absolute_url(), **_in_words(batch)}


def approve(asked: Json, by: User, now: datetime) -> Json:
    book = RunBook(get_object_or_404(runs_open_to(by), pk=asked["run"]))
    batch = runs.approve_run(
        run_id=book.run.pk,
        fingerprint=asked["fingerprint"],
        verdict=verdict_on_run(book, now),
        reason=asked.get("reason", ""),
        by=by,
        now=now,
    )
    return _in_words(batch)


def record_paid(asked: Json, by: User, now: datetime) -> Json:
    runs.record_run_paid(
        run_id=UUID(asked["run"]),
        paid_on=_day(asked["paid_on"]),
        despite_hold=asked.get("despite_hold", False),
        by=by,
        now=now,
    )
    return {}


def take_as_asked(work: BackgroundRequest) -> None:
    step = {each.__name__: each for each in (prepare, approve, record_paid)}[work.arguments["step"]]
    work.outcome = step(work.arguments["asked"], work.owner, timezone.now())


def verdict_on_run(book: RunBook, now: datetime) -> Verdict:
    """Check a run as it would go out, without the instructions that would fail approval."""
    prepared = book.having(Payment.Status.PREPARED)
    sound = [each for each in prepared if not why_out_of_date(each, now, book.books)]
    return verdict_on_payments(sound, book.run.event_id)


def _in_words(batch: Batch[Any]) -> Json:
    skipped = [(str(record), reason) for record, reason in batch.skipped]
    return {"done": [str(record) for record in batch.done], "skipped": skipped}
