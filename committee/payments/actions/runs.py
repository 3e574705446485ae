"""Actions on a payment run, which apply the matching action to each of its instructions.

An approved run changes as a whole or not at all, because the agent has one file for it.
"""

from collections.abc import Callable, Collection, Mapping
from datetime import date, datetime
from uuid import UUID

from django.db.models import Max
from django.shortcuts import get_object_or_404

from claims.models import Claim
from committee.casework.queries.access import cases_for
from committee.payments.actions import instructing, reversing
from committee.payments.actions.issuing import issue_run
from committee.payments.models import Payment, Run
from committee.payments.queries.approvals import facts_to_keep
from committee.payments.queries.runs import RunBook, is_too_few, runs_open_to
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.batches import Batch, each_of
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.jobs.actions import queue
from p232site.market.rules.panel_minutes import Minute

Status = Payment.Status
# A run is approved in one transaction, which blocks other writers, so its size is limited.
MOST_IN_A_RUN = 400
_TOO_FEW = "So few Parties’ awards could be worked out from each payer’s charge."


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
    """Prepare a run, committing each claim's instruction alone so an interruption loses none."""
    require_role(by, Role.SECRETARIAT)
    claims = list(cases_for(by).filter(event=event_id, pk__in=claim_ids).order_by("party__name"))
    if not 0 < len(claims) <= MOST_IN_A_RUN:
        raise Refused(f"Tick between 1 and {MOST_IN_A_RUN} awards.")
    if is_too_few(len({claim.party_id for claim in claims})) and not reason.strip():
        raise Refused(f"{_TOO_FEW} Wait for more, or give a reason.")
    run = Run(event_id=event_id, reason=reason.strip(), prepared_by=by, prepared_at=now)

    def prepare(claim: Claim) -> None:
        if not Run.objects.filter(pk=run.pk).exists():
            run.number = (Run.objects.aggregate(last=Max("number"))["last"] or 0) + 1
            run.save(force_insert=True)
            trail.record("run.prepared", subject=run, by=by, at=now, reason=run.reason)
        elif not run.payments.filter(status=Status.PREPARED).exists():
            raise Refused(f"{run} was approved or cancelled before its turn came.")
        instructing.prepare_payment(
            claim_id=claim.pk,
            told_on=told_on,
            confirmed_dates=confirmed_dates,
            set_by_panel=set_by_panel,
            run=run,
            by=by,
            now=now,
        )

    batch = each_of(claims, prepare)
    if not batch.done:
        raise Refused(*dict.fromkeys(reason for _, reason in batch.skipped))
    return run, batch


@change
def approve_run(
    *, run_id: UUID, fingerprint: str, reason: str = "", by: User, now: datetime
) -> Batch[Payment]:
    """Approve a run. Instructions that fail approval are cancelled, and their awards wait again."""
    book = _run_in_status(run_id, by, "approved", Status.PREPARED)
    run = book.run
    if run.prepared_by == by:
        raise Refused("You prepared this run, so a colleague must approve it.")
    if fingerprint != book.fingerprint:
        raise Refused("The run changed while you were reading it. Check it again.")
    seen = facts_to_keep(book.payments)
    batch = each_of(
        book.payments,
        lambda each: instructing.approve_payment(
            payment_id=each.pk, run=run, facts_seen=seen[each.pk], by=by, now=now
        ),
    )
    if not batch.done:
        raise Refused(*dict.fromkeys(reason for _, reason in batch.skipped))
    for payment, why in batch.skipped:
        instructing.cancel_payment(payment_id=payment.pk, reason=why, by=by, now=now)
    run.reason = run.reason or reason.strip()
    if is_too_few(len({each.claim.party_id for each in batch.done})) and not run.reason:
        raise Refused(f"{_TOO_FEW} Give a reason, or cancel the run.", *batch.why_skipped)
    run.save()
    queue.enqueue(issue_run, run.pk)
    trail.record("run.approved", subject=run, by=by, at=now, reason=run.reason)
    return batch


@change
def record_run_sent(*, run_id: UUID, by: User, now: datetime) -> None:
    book = _run_in_status(run_id, by, "recorded as sent", Status.APPROVED)
    _all_or_none(
        book.having(Status.APPROVED),
        lambda each: instructing.record_sent(payment_id=each.pk, run=book.run, by=by, now=now),
    )
    trail.record("run.sent", subject=book.run, by=by, at=now)


@change
def record_run_paid(
    *, run_id: UUID, paid_on: date, despite_hold: bool = False, by: User, now: datetime
) -> None:
    """Record that a run was paid, or correct the date on which it was."""
    book = _run_in_status(run_id, by, "recorded as paid", Status.APPROVED, Status.PAID)
    _all_or_none(
        book.having(Status.APPROVED) or book.having(Status.PAID),
        lambda each: instructing.record_paid(
            payment_id=each.pk,
            paid_on=paid_on,
            despite_hold=despite_hold,
            run=book.run,
            by=by,
            now=now,
        ),
    )
    trail.record("run.paid", subject=book.run, by=by, at=now, paid_on=paid_on)


@change
def cancel_run(*, run_id: UUID, reason: str, by: User, now: datetime) -> None:
    book = _run_in_status(run_id, by, "cancelled", Status.PREPARED, Status.APPROVED)
    _all_or_none(
        book.having(Status.PREPARED, Status.APPROVED),
        lambda each: instructing.cancel_payment(
            payment_id=each.pk, reason=reason, run=book.run, by=by, now=now
        ),
    )
    trail.record("run.cancelled", subject=book.run, by=by, at=now, reason=reason)


@change
def ask_to_reverse_run(*, run_id: UUID, reason: str, by: User, now: datetime) -> None:
    book = _run_in_status(run_id, by, "reversed", Status.PAID)
    _all_or_none(
        book.having(Status.PAID),
        lambda each: reversing.ask_to_reverse(payment_id=each.pk, reason=reason, by=by, now=now),
    )
    trail.record("run.reversal_asked", subject=book.run, by=by, at=now, reason=reason)


@change
def report_run_paid_though_cancelled(
    *, run_id: UUID, paid_on: date, reason: str, by: User, now: datetime
) -> None:
    """Report that the agent paid a cancelled run. `settle_run_reversal` then records it."""
    book = _run_in_status(run_id, by, "paid although cancelled", Status.CANCELLED, Status.PAID)
    if not book.cancelled_after_approval:
        raise Refused(f"Nothing in {book.run} was approved and then cancelled.")
    _all_or_none(
        book.cancelled_after_approval,
        lambda each: reversing.report_paid_though_cancelled(
            payment_id=each.pk, paid_on=paid_on, reason=reason, by=by, now=now
        ),
    )
    trail.record("run.reversal_asked", subject=book.run, by=by, at=now, reason=reason)


@change
def settle_run_reversal(*, run_id: UUID, confirmed: bool, by: User, now: datetime) -> None:
    book = _run_in_status(run_id, by, "reversed", Status.PAID, Status.APPROVED, Status.CANCELLED)
    if not book.reversals:
        raise Refused(f"No reversal of {book.run} is waiting.")
    settle = reversing.confirm_reversal if confirmed else reversing.drop_reversal
    _all_or_none(book.in_doubt, lambda each: settle(payment_id=each.pk, by=by, now=now))
    trail.record("run.reversal_settled", subject=book.run, by=by, at=now, confirmed=confirmed)


def _run_in_status(run_id: UUID, by: User, verb: str, *statuses: Payment.Status) -> RunBook:
    require_role(by, Role.SECRETARIAT)
    book = RunBook(get_object_or_404(runs_open_to(by), pk=run_id))
    if book.status not in statuses:
        raise Refused(f"{book.run} is {book.status.label.lower()}: it cannot be {verb}.")
    return book


def _all_or_none(payments: list[Payment], action: Callable[[Payment], object]) -> None:
    if skipped := each_of(payments, action).skipped:
        raise Refused(*dict.fromkeys(reason for _, reason in skipped))
