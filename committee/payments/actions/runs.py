"""Actions on a payment run, which apply the matching step to each of its instructions.

An approved run changes as a whole or not at all, because the agent has one file for it. Each action
works out its changes before taking the lock, and then writes them together.
"""

from collections.abc import Callable, Collection, Mapping
from datetime import date, datetime
from functools import partial
from typing import TypeVar
from uuid import UUID

from django.db.models import Max
from django.shortcuts import get_object_or_404

from claims.models import Claim
from committee.casework.queries.access import cases_for
from committee.disclosure.actions import let_out
from committee.disclosure.queries import Verdict
from committee.payments.actions import instructing, reversing
from committee.payments.actions.confirming import if_unmoved, worked_out_first
from committee.payments.actions.issuing import issue_run
from committee.payments.actions.pending import Pending, write
from committee.payments.actions.preparing import draw_up
from committee.payments.models import Payment, Run
from committee.payments.queries.books import Books
from committee.payments.queries.runs import RunBook, is_too_few, runs_open_to
from committee.payments.queries.sums import verdict_on_payments
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.batches import Batch
from p232site.core.errors import Refused
from p232site.jobs.actions import queue
from p232site.market.rules.panel_minutes import Minute

Status = Payment.Status
# A run is written in one transaction, which blocks other writers, so its size is limited.
MOST_IN_A_RUN = 400
_TOO_FEW = "So few Parties’ awards could be worked out from each payer’s charge."

_Record = TypeVar("_Record")
_Step = Callable[[_Record, Pending], object]


@worked_out_first
def prepare_run(
    *,
    event_id: UUID,
    claim_ids: Collection[UUID],
    told_on: date,
    confirmed_dates: Mapping[date, date] | None = None,
    set_by_panel: tuple[date, Minute] | None = None,
    reason: str = "",
    by: User,
    now: datetime,
) -> tuple[Run, Batch[Claim]]:
    """Prepare a run, leaving out any award that could not be paid alone."""
    require_role(by, Role.SECRETARIAT)
    ticked = cases_for(by).filter(event=event_id, pk__in=claim_ids)
    claims = list(ticked.select_related("event", "party").order_by("party__name"))
    if not 0 < len(claims) <= MOST_IN_A_RUN:
        raise Refused(f"Tick between 1 and {MOST_IN_A_RUN} awards.")
    if is_too_few(len({claim.party_id for claim in claims})) and not reason.strip():
        raise Refused(f"{_TOO_FEW} Wait for more, or give a reason.")
    run = Run(event_id=event_id, reason=reason.strip(), prepared_by=by, prepared_at=now)
    pending = Pending(Books(claims), by, now)
    prepare = partial(
        draw_up,
        told_on=told_on,
        confirmed_dates=confirmed_dates,
        set_by_panel=set_by_panel,
        run=run,
    )
    batch = _some(claims, prepare, pending)
    with if_unmoved(pending.books):
        run.number = (Run.objects.aggregate(last=Max("number"))["last"] or 0) + 1
        run.save(force_insert=True)
        trail.record("run.prepared", subject=run, by=by, at=now, reason=run.reason)
        write(pending)
    return run, batch


@worked_out_first
def approve_run(
    *,
    run_id: UUID,
    fingerprint: str,
    verdict: Verdict | None = None,
    reason: str = "",
    by: User,
    now: datetime,
) -> Batch[Payment]:
    """Approve a run. Instructions that fail approval are cancelled, and their awards wait again.

    It takes a reason if the disclosure guard's `verdict` warns or, with none, if Parties are few.
    """
    book = _run_in_status(run_id, by, "approved", Status.PREPARED)
    run = book.run
    if run.prepared_by == by:
        raise Refused("You prepared this run, so a colleague must approve it.")
    if fingerprint != book.fingerprint:
        raise Refused("The run changed while you were reading it. Check it again.")
    pending = Pending(book.books, by, now)
    batch = _some(book.having(Status.PREPARED), instructing.approve, pending)
    for payment, why in batch.skipped:
        instructing.cancel(payment, pending, reason=why, run=None)
    run.reason = run.reason or reason.strip()
    if verdict and batch.skipped:
        verdict = verdict_on_payments(batch.done, run.event_id)
    if not (verdict or run.reason) and is_too_few(len({p.claim.party_id for p in batch.done})):
        raise Refused(f"{_TOO_FEW} Give a reason, or cancel the run.", *batch.why_skipped)
    with if_unmoved(book.books):
        if verdict:
            let_out(verdict, what=str(run), reason=reason.strip() or run.reason, by=by, now=now)
        run.save(update_fields=["reason"])
        write(pending)
        queue.enqueue(issue_run, run.pk)
        trail.record("run.approved", subject=run, by=by, at=now, reason=run.reason)
    return batch


@worked_out_first
def record_run_sent(*, run_id: UUID, by: User, now: datetime) -> None:
    book = _run_in_status(run_id, by, "recorded as sent", Status.APPROVED)
    pending = Pending(book.books, by, now)
    _all_or_none(book.having(Status.APPROVED), instructing.send, pending)
    _write(book.run, "sent", pending)


@worked_out_first
def record_run_paid(
    *, run_id: UUID, paid_on: date, despite_hold: bool = False, by: User, now: datetime
) -> None:
    """Record that a run was paid, or correct the date on which it was."""
    book = _run_in_status(run_id, by, "recorded as paid", Status.APPROVED, Status.PAID)
    pending = Pending(book.books, by, now)
    pay = partial(instructing.pay, paid_on=paid_on, despite_hold=despite_hold)
    _all_or_none(book.having(Status.APPROVED) or book.having(Status.PAID), pay, pending)
    _write(book.run, "paid", pending, paid_on=paid_on)


@worked_out_first
def cancel_run(*, run_id: UUID, reason: str, by: User, now: datetime) -> None:
    book = _run_in_status(run_id, by, "cancelled", Status.PREPARED, Status.APPROVED)
    pending = Pending(book.books, by, now)
    cancel = partial(instructing.cancel, reason=reason, run=book.run)
    _all_or_none(book.having(Status.PREPARED, Status.APPROVED), cancel, pending)
    _write(book.run, "cancelled", pending, reason=reason)


@worked_out_first
def ask_to_reverse_run(*, run_id: UUID, reason: str, by: User, now: datetime) -> None:
    book = _run_in_status(run_id, by, "reversed", Status.PAID)
    pending = Pending(book.books, by, now)
    _all_or_none(book.having(Status.PAID), partial(reversing.doubt_payment, reason=reason), pending)
    _write(book.run, "reversal_asked", pending, reversing.write_and_review, reason=reason)


@worked_out_first
def report_run_paid_though_cancelled(
    *, run_id: UUID, paid_on: date, reason: str, by: User, now: datetime
) -> None:
    """Report that the agent paid a cancelled run. `settle_run_reversal` then records it."""
    book = _run_in_status(run_id, by, "paid although cancelled", Status.CANCELLED, Status.PAID)
    if not book.cancelled_after_approval:
        raise Refused(f"Nothing in {book.run} was approved and then cancelled.")
    pending = Pending(book.books, by, now)
    doubt = partial(reversing.doubt_cancellation, paid_on=paid_on, reason=reason)
    _all_or_none(book.cancelled_after_approval, doubt, pending)
    _write(book.run, "reversal_asked", pending, reversing.write_and_review, reason=reason)


@worked_out_first
def settle_run_reversal(*, run_id: UUID, confirmed: bool, by: User, now: datetime) -> None:
    book = _run_in_status(run_id, by, "reversed", Status.PAID, Status.APPROVED, Status.CANCELLED)
    if not book.reversals:
        raise Refused(f"No reversal of {book.run} is waiting.")
    pending = Pending(book.books, by, now)
    _all_or_none(book.in_doubt, reversing.confirm if confirmed else reversing.drop, pending)
    _write(book.run, "reversal_settled", pending, reversing.write_and_review, confirmed=confirmed)


def _run_in_status(run_id: UUID, by: User, verb: str, *statuses: Payment.Status) -> RunBook:
    require_role(by, Role.SECRETARIAT)
    book = RunBook(get_object_or_404(runs_open_to(by), pk=run_id))
    if book.status not in statuses:
        raise Refused(f"{book.run} is {book.status.label.lower()}: it cannot be {verb}.")
    return book


def _try_each(records: list[_Record], step: _Step[_Record], pending: Pending) -> Batch[_Record]:
    batch = Batch[_Record]()
    for record in records:
        try:
            step(record, pending)
        except Refused as refusal:
            batch.skipped.append((record, " ".join(refusal.problems)))
        else:
            batch.done.append(record)
    return batch


def _some(records: list[_Record], step: _Step[_Record], pending: Pending) -> Batch[_Record]:
    """Apply a step to every record that it will take. It must refuse before it changes anything."""
    if not (batch := _try_each(records, step, pending)).done:
        raise Refused(*dict.fromkeys(reason for _, reason in batch.skipped))
    return batch


def _all_or_none(payments: list[Payment], step: _Step[Payment], pending: Pending) -> None:
    if skipped := _try_each(payments, step, pending).skipped:
        raise Refused(*dict.fromkeys(reason for _, reason in skipped))


def _write(
    run: Run,
    verb: str,
    pending: Pending,
    save: Callable[[Pending], None] = write,
    **details: object,
) -> None:
    with if_unmoved(pending.books):
        save(pending)
        trail.record(f"run.{verb}", subject=run, by=pending.by, at=pending.now, **details)
