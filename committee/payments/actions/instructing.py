"""A payment instruction: prepared by one person, approved by another, sent and then paid.

Each action is for one instruction. Its step is a function of its own, which a run applies to many.
"""

from collections.abc import Mapping
from datetime import date, datetime
from uuid import UUID

from django.shortcuts import get_object_or_404

from committee.casework.queries.access import case_for
from committee.disclosure.actions import let_out
from committee.disclosure.queries import Verdict
from committee.payments.actions.issuing import issue_instruction
from committee.payments.actions.pending import Pending, write
from committee.payments.actions.preparing import draw_up
from committee.payments.actions.restating import restate, work_out_shortfall
from committee.payments.models import Payment, Run
from committee.payments.queries.accounts import Account
from committee.payments.queries.amounts import (
    rates_for,
)
from committee.payments.queries.approvals import facts_to_keep
from committee.payments.queries.books import Books
from committee.payments.queries.checks import why_held
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_date, london_date
from p232site.jobs.actions import queue
from p232site.market.rules.panel_minutes import Minute

Status = Payment.Status


@change
def prepare_payment(
    *,
    claim_id: UUID,
    told_on: date,
    confirmed_dates: Mapping[date, date] | None = None,
    set_by_panel: tuple[date, Minute] | None = None,
    run: Run | None = None,
    by: User,
    now: datetime,
) -> Payment:
    """Prepare an instruction for the whole balance of the account that the claim is on.

    `confirmed_dates` are the Initial Payment Dates of days that the calendar does not cover.
    """
    claim = case_for(by, claim_id, Role.SECRETARIAT)
    pending = Pending(Books([claim]), by, now)
    payment = draw_up(
        claim,
        pending,
        told_on=told_on,
        confirmed_dates=confirmed_dates,
        set_by_panel=set_by_panel,
        run=run,
    )
    write(pending)
    return payment


@change
def approve_payment(
    *,
    payment_id: UUID,
    run: Run | None = None,
    verdict: Verdict | None = None,
    reason: str = "",
    by: User,
    now: datetime,
) -> Payment:
    """Approve an instruction. If the disclosure guard's `verdict` warns, it takes a reason."""
    payment = payment_in_status(payment_id, by, "approved", Status.PREPARED)
    _require_with_its_run(payment, run)
    approve(payment, pending := Pending(Books.of([payment]), by, now))
    if verdict:
        let_out(verdict, what=str(payment), reason=reason, by=by, now=now)
    write(pending)
    if run is None:
        queue.enqueue(issue_instruction, payment.pk)
    return payment


def approve(payment: Payment, pending: Pending) -> None:
    if payment.prepared_by_id == pending.by.pk:
        raise Refused("You prepared this instruction, so a colleague must approve it.")
    if reason := why_out_of_date(payment, pending.now, pending.books):
        raise Refused(f"{reason} Cancel this instruction and prepare it again.")
    pending.update(payment, status=Status.APPROVED, approved_by=pending.by, approved_at=pending.now)
    pending.update(payment, facts_seen=facts_to_keep(payment, pending.books))
    pending.mail["payment_instructed"].append(payment)
    pending.record(payment, "approved", amount=payment.amount)


@change
def record_sent(*, payment_id: UUID, run: Run | None = None, by: User, now: datetime) -> Payment:
    """Record that an instruction went to the agent. If it is held later, it must be recalled."""
    payment = payment_in_status(payment_id, by, "recorded as sent", Status.APPROVED)
    _require_with_its_run(payment, run)
    send(payment, pending := Pending(Books.of([payment]), by, now))
    write(pending)
    return payment


def send(payment: Payment, pending: Pending) -> None:
    if not payment.sent_at:
        pending.update(payment, sent_at=pending.now)
        pending.record(payment, "sent")


@change
def cancel_payment(
    *, payment_id: UUID, reason: str, run: Run | None = None, by: User, now: datetime
) -> Payment:
    """Cancel an open instruction. Once approved, one in a run is cancelled only with its run."""
    payment = payment_in_status(payment_id, by, "cancelled", Status.PREPARED, Status.APPROVED)
    cancel(payment, pending := Pending(Books.of([payment]), by, now), reason=reason, run=run)
    write(pending)
    return payment


def cancel(payment: Payment, pending: Pending, *, reason: str, run: Run | None) -> None:
    if not (reason := reason.strip()):
        raise Refused("Say why the instruction is cancelled.")
    if payment.status == Status.APPROVED:
        _require_with_its_run(payment, run)
        pending.mail["payment_cancelled"].append(payment)
    pending.update(payment, run=run, status=Status.CANCELLED, cancellation=reason, held_because="")
    pending.record(payment, "cancelled", reason=reason)


@change
def record_paid(
    *,
    payment_id: UUID,
    paid_on: date,
    despite_hold: bool = False,
    run: Run | None = None,
    by: User,
    now: datetime,
) -> Payment:
    """Record that an instruction was paid, or correct the date until a later one relies on it.

    Money that has moved can always be recorded, so that the account can correct for it. A held
    instruction that was never recorded as sent needs `despite_hold`.
    """
    payment = payment_in_status(payment_id, by, "recorded as paid", Status.APPROVED, Status.PAID)
    if payment.status == Status.APPROVED:
        _require_with_its_run(payment, run)
    pending = Pending(Books.of([payment]), by, now)
    pay(payment, pending, paid_on=paid_on, despite_hold=despite_hold)
    write(pending)
    return payment


def pay(payment: Payment, pending: Pending, *, paid_on: date, despite_hold: bool) -> None:
    if (held := why_held(payment, pending.books)) and not (payment.sent_at or despite_hold):
        raise Refused(f"{payment} is held. {held} If the agent has paid it all the same, say so.")
    if payment.status == Status.PAID and (later := payment_relying_on(payment, pending.books)):
        raise Refused(
            f"{later} rests on this payment, so it takes two people to change its date. Reverse "
            "the record of payment, then record that it was paid on the right day."
        )
    check_date_paid(payment.approved_at, paid_on, pending.now)
    enter_as_paid(payment, paid_on, pending, held=held)


def check_date_paid(approved_at: datetime | None, paid_on: date, now: datetime) -> None:
    if paid_on > london_date(now):
        raise Refused("Record a payment only once it has been made.")
    if approved_at and paid_on < london_date(approved_at):
        approved = format_date(approved_at)
        raise Refused(f"It cannot have been paid before it was approved, on {approved}.")


def enter_as_paid(payment: Payment, paid_on: date, pending: Pending, **details: object) -> None:
    """Put a payment on its account. Does not check its status or permissions: the caller must."""
    account = pending.account_of(payment)
    others = [each for each in account.paid_in_order if each != payment]
    earlier = [each for each in others if (each.paid_on, each.entry) < (paid_on, payment.entry)]
    pending.update(payment, status=Status.PAID, paid_on=paid_on, held_because="")
    work_out_shortfall(payment, earlier, pending)
    pending.record(payment, "made", paid_on=paid_on, shortfall=payment.shortfall, **details)
    if others or payment.previous_id:
        restate(account, pending)


def _require_with_its_run(payment: Payment, run: Run | None) -> None:
    """Refuse to act on an instruction apart from its run, or the agent could pay it twice."""
    if payment.run != run:
        raise Refused(f"{payment} is part of {payment.run}. Do this from the run’s page.")


def payment_relying_on(payment: Payment, books: Books | None = None) -> Payment | None:
    """Return a later instruction that was worked out as if this one had been paid, if any."""
    account = Account(payment.claim, books)
    covered = set(account.books.awards(payment))
    later = (each for each in account.payments if each.entry > payment.entry)
    return next((each for each in later if covered.intersection(each.awards_before.all())), None)


def why_out_of_date(payment: Payment, now: datetime, books: Books | None = None) -> str | None:
    """Return why a prepared instruction is too stale to be approved, or None."""
    books = books or Books([payment.claim])
    if held := why_held(payment, books):
        return held
    if payment.told_on < london_date(now):
        return f"The Funds Administration Agent was to be told by {format_date(payment.told_on)}."
    if payment.rates != rates_for(payment, books.rates, payment.history):
        return "Bank Rate has been updated since this was prepared."
    return None


def payment_in_status(payment_id: UUID, by: User, verb: str, *statuses: Payment.Status) -> Payment:
    require_role(by, Role.SECRETARIAT)
    payment = get_object_or_404(Payment.objects.reviewable_by(by), pk=payment_id)
    if payment.status not in statuses:
        raise Refused(f"{payment} is {payment.get_status_display().lower()}: it cannot be {verb}.")
    return payment
