"""The Panel's decision on shares corrected after payment, and its instruction (MONEY-14)."""

from collections.abc import Collection
from datetime import date, datetime
from uuid import UUID

from django.db.models import Max
from django.shortcuts import get_object_or_404

from committee.disclosure.actions import let_out
from committee.disclosure.queries import Verdict
from committee.payments.actions.confirming import if_unmoved, worked_out_first
from committee.payments.actions.instructing import check_date_paid
from committee.payments.actions.issuing import issue_resharing
from committee.payments.actions.preparing import due_date
from committee.payments.models import Resharing, Shares
from committee.payments.queries.resharing import ShareLedger, differences_from, events_reshared_by
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_date, london_date
from p232site.jobs.actions import queue
from p232site.market.rules.panel_minutes import Minute

_Status = Resharing.Status


@worked_out_first
def decide_resharing(
    *,
    event_id: UUID,
    minute: Minute,
    told_on: date | None,
    charged_on: Collection[Shares] | None = None,
    fingerprint: str | None = None,
    by: User,
    now: datetime,
) -> Resharing:
    """Record the Panel's decision to instruct the difference or, with no `told_on`, to leave it.

    `charged_on` limits the decision to the payments that were first charged on those shares.
    """
    require_role(by, Role.SECRETARIAT)
    ledger = ShareLedger(get_object_or_404(events_reshared_by(by), pk=event_id))
    minute.check(now)
    if ledger.obstacle:
        raise Refused(ledger.obstacle)
    if fingerprint not in (None, ledger.fingerprint):
        raise Refused("The difference changed while you were reading it. Check it again.")
    moves = ledger.moves_of(charged_on)
    differences = {each.party: str(each.to_pay) for each in differences_from(moves) if each.to_pay}
    if not differences or ledger.shares is None:
        raise Refused("No payer has borne more or less than the shares in force give it.")
    resharing = Resharing(
        event=ledger.event,
        status=_Status.PREPARED if told_on else _Status.DECLINED,
        shares=ledger.shares,
        moves=moves,
        differences=differences,
        panel_minute=str(minute),
        told_on=told_on,
        due_on=due_date(told_on, None, now) if told_on else None,
        prepared_by=by,
        prepared_at=now,
    )
    with if_unmoved():
        resharing.number = (Resharing.objects.aggregate(last=Max("number"))["last"] or 0) + 1
        return _save(resharing, resharing.status, by, now, minute=resharing.panel_minute)


@change
def approve_resharing(
    *, resharing_id: UUID, verdict: Verdict | None = None, reason: str = "", by: User, now: datetime
) -> Resharing:
    """Approve a resharing. If the disclosure guard's `verdict` warns, it takes a reason."""
    resharing = _in_status(resharing_id, by, "approved", _Status.PREPARED)
    if resharing.prepared_by == by:
        raise Refused("You prepared this instruction, so a colleague must approve it.")
    if held := ShareLedger(resharing.event).why_held(resharing):
        raise Refused(f"{held} Cancel this instruction and prepare it again.")
    if resharing.told_on and resharing.told_on < london_date(now):
        raise Refused(
            f"The Funds Administration Agent was to be told by {format_date(resharing.told_on)}. "
            "Cancel this instruction and prepare it again."
        )
    if verdict:
        let_out(verdict, what=str(resharing), reason=reason, by=by, now=now)
    resharing.status, resharing.approved_by, resharing.approved_at = _Status.APPROVED, by, now
    queue.enqueue(issue_resharing, resharing.pk)
    return _save(resharing, "approved", by, now)


@change
def record_resharing_paid(
    *, resharing_id: UUID, paid_on: date, by: User, now: datetime
) -> Resharing:
    """Record the payment, even of a held instruction. Anything left over is listed again."""
    resharing = _in_status(resharing_id, by, "recorded as paid", _Status.APPROVED)
    check_date_paid(resharing.approved_at, paid_on, now)
    resharing.status, resharing.paid_on = _Status.PAID, paid_on
    return _save(resharing, "paid", by, now, paid_on=paid_on)


@change
def cancel_resharing(*, resharing_id: UUID, reason: str, by: User, now: datetime) -> Resharing:
    """Cancel an open instruction, or a decision to leave the difference, which is listed again."""
    statuses = (_Status.PREPARED, _Status.APPROVED, _Status.DECLINED)
    resharing = _in_status(resharing_id, by, "cancelled", *statuses)
    if not reason.strip():
        raise Refused("Say why it is cancelled.")
    resharing.status, resharing.cancellation = _Status.CANCELLED, reason.strip()
    return _save(resharing, "cancelled", by, now, reason=resharing.cancellation)


@change
def ask_to_reverse_resharing(
    *, resharing_id: UUID, reason: str, paid_on: date | None = None, by: User, now: datetime
) -> Resharing:
    """Report that a paid one bounced, or that a cancelled one was paid on `paid_on` (MONEY-13)."""
    resharing = _in_status(resharing_id, by, "reversed", _Status.PAID, _Status.CANCELLED)
    if resharing.approved_at is None:
        raise Refused(f"{resharing} was never approved, so the agent had no file to pay.")
    if resharing.doubted_by:
        raise Refused(f"{resharing.doubted_by} has already asked for this to be reversed.")
    if not reason.strip():
        raise Refused("Say how you know what the bank did.")
    if resharing.status == _Status.CANCELLED:
        if paid_on is None:
            raise Refused("Give the date on which it was paid.")
        check_date_paid(resharing.approved_at, paid_on, now)
        resharing.paid_on = paid_on
    resharing.doubted_by, resharing.doubt = by, reason.strip()
    return _save(resharing, "reversal_asked", by, now, reason=resharing.doubt)


@change
def settle_resharing_reversal(
    *, resharing_id: UUID, confirmed: bool, by: User, now: datetime
) -> Resharing:
    resharing = _in_status(resharing_id, by, "reversed", _Status.PAID, _Status.CANCELLED)
    if resharing.doubted_by is None:
        raise Refused(f"No reversal of {resharing} is waiting.")
    if confirmed and resharing.doubted_by == by:
        raise Refused("You asked for this reversal, so a colleague must confirm it.")
    if confirmed and resharing.status == _Status.PAID:
        resharing.status = _Status.CANCELLED
        resharing.cancellation = f"It was not paid. {resharing.doubt}"
    elif confirmed:
        resharing.status = _Status.PAID
    if resharing.status == _Status.CANCELLED:
        resharing.paid_on = None
    resharing.doubted_by, resharing.doubt = None, ""
    return _save(resharing, "reversal_settled", by, now, confirmed=confirmed)


def _in_status(resharing_id: UUID, by: User, verb: str, *statuses: Resharing.Status) -> Resharing:
    require_role(by, Role.SECRETARIAT)
    resharing = get_object_or_404(Resharing, pk=resharing_id, event__in=events_reshared_by(by))
    if resharing.status not in statuses:
        status = resharing.get_status_display().lower()
        raise Refused(f"{resharing} is {status}: it cannot be {verb}.")
    return resharing


def _save(resharing: Resharing, verb: str, by: User, now: datetime, **details: object) -> Resharing:
    resharing.save()
    trail.record(f"resharing.{verb}", subject=resharing, by=by, at=now, **details)
    return resharing
