"""A payment instruction: prepared by one person, approved by another, sent and then paid."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from uuid import UUID

from django.conf import settings
from django.shortcuts import get_object_or_404

from claims.actions.mail import mail_about
from committee.casework.queries.access import case_for
from committee.payments.actions.issuing import issue_instruction
from committee.payments.actions.restating import restate_account
from committee.payments.models import Payment, Run, Shares
from committee.payments.queries.accounts import Account
from committee.payments.queries.amounts import (
    KeptRates,
    charges_of,
    history_of,
    rates_for,
    reckon_unsaved,
    shortfall_of,
)
from committee.payments.queries.approvals import FactsSeen, facts_to_keep
from committee.payments.queries.checks import why_held
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_date, london_date
from p232site.jobs.actions import queue
from p232site.market.models import CalendarOverride
from p232site.market.rules.panel_minutes import Minute
from pricing.reference.queries.figures import bank_rates
from pricing.rules.interest import payment_due
from pricing.rules.reallocation import apportion

Status = Payment.Status

# Without this limit, a mistyped year would add a year's interest or take it away.
_MAX_GAP = timedelta(days=180)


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
    account = Account(claim := case_for(by, claim_id, Role.SECRETARIAT))
    if account.obstacle:
        raise Refused(account.obstacle)
    due_on = due_date(told_on, set_by_panel, now)
    confirmed = _validate_confirmed_dates(account, confirmed_dates or {})
    payment = Payment(
        claim=claim,
        run=run,
        number=claim.payments.count() + 1,
        entry=Payment.objects.on_account_of(claim).count() + 1,
        party_name=claim.party.name,
        event_name=claim.event.name,
        decision=account.decision,
        previous=account.last,
        received=account.received,
        brought_forward=account.shortfall,
        told_on=told_on,
        due_on=due_on,
        panel_minute=str(set_by_panel[1]) if set_by_panel else "",
        payment_dates={str(a): str(b) for a, b in (account.known_dates | confirmed).items()},
        confirmed_days=sorted(map(str, confirmed)),
        year_days=settings.P232_INTEREST_YEAR_DAYS,
        method=Payment.Method.RUNNING,
        history=history_of(account.paid_in_order),
        prepared_by=by,
        prepared_at=now,
    )
    payment.rates = _rates_now(payment)
    figures = reckon_unsaved(payment, account.decisions, account.decisions_paid)
    payment.shares = _shares_for(account, figures.amount, by, now)
    payment.principal, payment.interest = figures.principal, figures.interest
    payment.amount, payment.charges = figures.amount, charges_of(payment, figures.amount)
    save_payment(payment, "prepared", by, now, amount=payment.amount, due_on=payment.due_on)
    payment.awards.set(account.decisions)
    payment.awards_before.set(account.decisions_paid)
    return payment


@change
def approve_payment(
    *,
    payment_id: UUID,
    run: Run | None = None,
    facts_seen: FactsSeen | None = None,
    by: User,
    now: datetime,
) -> Payment:
    """Approve an instruction. A run passes `facts_seen`, having loaded them for all at once."""
    payment = payment_in_status(payment_id, by, "approved", Status.PREPARED)
    _require_with_its_run(payment, run)
    if payment.prepared_by == by:
        raise Refused("You prepared this instruction, so a colleague must approve it.")
    if reason := why_out_of_date(payment, now):
        raise Refused(f"{reason} Cancel this instruction and prepare it again.")
    payment.status, payment.approved_by, payment.approved_at = Status.APPROVED, by, now
    payment.facts_seen = facts_to_keep([payment])[payment.pk] if facts_seen is None else facts_seen
    if run is None:
        queue.enqueue(issue_instruction, payment.pk)
    mail_about(payment.claim, "payment_instructed", key=payment.number)
    return save_payment(payment, "approved", by, now, amount=payment.amount)


@change
def record_sent(*, payment_id: UUID, run: Run | None = None, by: User, now: datetime) -> Payment:
    """Record that an instruction went to the agent. If it is held later, it must be recalled."""
    payment = payment_in_status(payment_id, by, "recorded as sent", Status.APPROVED)
    _require_with_its_run(payment, run)
    if payment.sent_at:
        return payment
    payment.sent_at = now
    return save_payment(payment, "sent", by, now)


@change
def cancel_payment(
    *, payment_id: UUID, reason: str, run: Run | None = None, by: User, now: datetime
) -> Payment:
    """Cancel an open instruction. Once approved, one in a run is cancelled only with its run."""
    payment = payment_in_status(payment_id, by, "cancelled", Status.PREPARED, Status.APPROVED)
    if not reason.strip():
        raise Refused("Say why the instruction is cancelled.")
    if payment.status == Status.APPROVED:
        _require_with_its_run(payment, run)
        mail_about(payment.claim, "payment_cancelled", key=payment.number)
    else:
        payment.run = run
    payment.status, payment.cancellation = Status.CANCELLED, reason.strip()
    payment.held_because = ""
    return save_payment(payment, "cancelled", by, now, reason=payment.cancellation)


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
    if (held := why_held(payment)) and not (payment.sent_at or despite_hold):
        raise Refused(f"{payment} is held. {held} If the agent has paid it all the same, say so.")
    if payment.status == Status.PAID and (later := payment_relying_on(payment)):
        raise Refused(
            f"{later} rests on this payment, so it takes two people to change its date. Reverse "
            "the record of payment, then record that it was paid on the right day."
        )
    check_date_paid(payment.approved_at, paid_on, now)
    return enter_as_paid(payment, paid_on, by, now, held=held)


def check_date_paid(approved_at: datetime | None, paid_on: date, now: datetime) -> None:
    if paid_on > london_date(now):
        raise Refused("Record a payment only once it has been made.")
    if approved_at and paid_on < london_date(approved_at):
        approved = format_date(approved_at)
        raise Refused(f"It cannot have been paid before it was approved, on {approved}.")


def enter_as_paid(
    payment: Payment, paid_on: date, by: User, now: datetime, **details: object
) -> Payment:
    """Put a payment on its account. Does not check its status or permissions: the caller must."""
    others = [each for each in Account(payment.claim).paid_in_order if each != payment]
    earlier = [each for each in others if (each.paid_on, each.entry) < (paid_on, payment.entry)]
    payment.status, payment.paid_on, payment.held_because = Status.PAID, paid_on, ""
    payment.final_history = history_of(earlier)
    payment.final_rates = rates_for(payment, bank_rates(), payment.final_history)
    payment.shortfall = shortfall_of(payment)
    save_payment(payment, "made", by, now, paid_on=paid_on, shortfall=payment.shortfall, **details)
    if others or payment.previous_id:
        restate_account(payment.claim, now)
        payment.refresh_from_db()
    return payment


def _require_with_its_run(payment: Payment, run: Run | None) -> None:
    """Refuse to act on an instruction apart from its run, or the agent could pay it twice."""
    if payment.run != run:
        raise Refused(f"{payment} is part of {payment.run}. Do this from the run’s page.")


def payment_relying_on(payment: Payment) -> Payment | None:
    """Return a later instruction that was worked out as if this one had been paid, if any."""
    later = Payment.objects.on_account_of(payment.claim).live().filter(entry__gt=payment.entry)
    return later.filter(awards_before__in=payment.awards.all()).first()


def why_out_of_date(payment: Payment, now: datetime) -> str | None:
    """Return why a prepared instruction is too stale to be approved, or None."""
    if held := why_held(payment):
        return held
    if payment.told_on < london_date(now):
        return f"The Funds Administration Agent was to be told by {format_date(payment.told_on)}."
    if payment.rates != _rates_now(payment):
        return "Bank Rate has been updated since this was prepared."
    return None


def _shares_for(account: Account, amount: Decimal, by: User, now: datetime) -> Shares:
    parts = account.credited_with(-amount)
    if len(parts) == 1:
        return parts[0][0]
    if parts:
        return _create_repayment_shares(account, parts, by, now)
    if account.shares is None:
        raise Refused(account.missing_shares_message)
    return account.shares


def _create_repayment_shares(
    account: Account, parts: list[tuple[Shares, Decimal]], by: User, now: datetime
) -> Shares:
    """Create the shares for a repayment that undoes payments charged on different shares."""
    credited: dict[str, Decimal] = defaultdict(Decimal)
    for shares, part in parts:
        for party, share in apportion(part, shares.weights).items():
            credited[party] += share
    return Shares.objects.create(
        event=account.claim.event,
        number=0,
        basis=Shares.Basis.AS_PAID,
        source="The account’s earlier instructions",
        file_name="earlier payments",
        figures={party: str(credit) for party, credit in credited.items()},
        names={party: name for shares, _ in parts[::-1] for party, name in shares.names.items()},
        loaded_by=by,
        loaded_at=now,
    )


def _validate_confirmed_dates(account: Account, offered: Mapping[date, date]) -> dict[date, date]:
    days = account.estimated_dates()
    problems = [
        f"The Initial Payment Date for {format_date(day)} must be after that day, "
        f"and within {_MAX_GAP.days} days of it."
        if day in offered
        else f"Confirm the Initial Payment Date for {format_date(day)}."
        for day in days
        if not day < offered.get(day, day) <= day + _MAX_GAP
    ]
    if problems:
        raise Refused(*problems)
    return {day: offered[day] for day in days}


def due_date(told_on: date, set_by_panel: tuple[date, Minute] | None, now: datetime) -> date:
    """Return when a new instruction is due, refusing a day that is past or too far off."""
    if told_on < london_date(now):
        raise Refused("The Funds Administration Agent cannot be told on a day that has passed.")
    due_on = _due_date(told_on, set_by_panel, now)
    if due_on > london_date(now) + _MAX_GAP:
        raise Refused(
            f"Payment would be due on {format_date(due_on)}, more than {_MAX_GAP.days} "
            "days from now. Check the date, or prepare it nearer the time."
        )
    return due_on


def _due_date(told_on: date, set_by_panel: tuple[date, Minute] | None, now: datetime) -> date:
    calendar = CalendarOverride.calendar()
    if set_by_panel is None:
        return payment_due(told_on, calendar)
    due_on, minute = set_by_panel
    minute.check(now)
    if due_on < told_on:
        raise Refused("Payment cannot be due before the Funds Administration Agent is told.")
    if not calendar.is_business_day(due_on):
        raise Refused(f"{format_date(due_on)} is not a Business Day.")
    return due_on


def _rates_now(payment: Payment) -> KeptRates:
    return rates_for(payment, bank_rates(), payment.history)


def payment_in_status(payment_id: UUID, by: User, verb: str, *statuses: Payment.Status) -> Payment:
    require_role(by, Role.SECRETARIAT)
    payment = get_object_or_404(Payment.objects.reviewable_by(by), pk=payment_id)
    if payment.status not in statuses:
        raise Refused(f"{payment} is {payment.get_status_display().lower()}: it cannot be {verb}.")
    return payment


def save_payment(
    payment: Payment, verb: str, by: User, now: datetime, **details: object
) -> Payment:
    payment.save()
    action = f"claim.payment_{verb}"
    trail.record(action, subject=payment.claim, by=by, at=now, payment=str(payment), **details)
    return payment
