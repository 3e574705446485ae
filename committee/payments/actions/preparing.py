"""Drawing up a payment instruction: its dates, figures and shares (MONEY-5 to MONEY-11)."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.conf import settings

from claims.models import Claim
from committee.payments.actions.pending import Pending
from committee.payments.models import Payment, Run, Shares
from committee.payments.queries.accounts import Account
from committee.payments.queries.amounts import (
    charges_of,
    history_of,
    rates_for,
    reckon_unsaved,
)
from p232site.core.business_days import BusinessCalendar
from p232site.core.errors import Refused
from p232site.core.london import format_date, london_date
from p232site.market.models import CalendarOverride
from p232site.market.rules.panel_minutes import Minute
from pricing.rules.interest import payment_due
from pricing.rules.reallocation import apportion

# Without this limit, a mistyped year would add a year's interest or take it away.
_MAX_GAP = timedelta(days=180)


def draw_up(
    claim: Claim,
    pending: Pending,
    *,
    told_on: date,
    confirmed_dates: Mapping[date, date] | None,
    set_by_panel: tuple[date, Minute] | None,
    run: Run | None,
) -> Payment:
    """Add to `pending` an instruction for the whole balance of the account that the claim is on."""
    books, now = pending.books, pending.now
    account = Account(claim, books)
    if account.obstacle:
        raise Refused(account.obstacle)
    due_on = due_date(told_on, set_by_panel, now, books.calendar)
    confirmed = _validate_confirmed_dates(account, confirmed_dates or {})
    earlier = books.payments(claim)
    payment = Payment(
        claim=claim,
        run=run,
        number=sum(each.claim_id == claim.pk for each in earlier) + 1,
        entry=len(earlier) + 1,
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
        prepared_by=pending.by,
        prepared_at=now,
    )
    payment.rates = rates_for(payment, books.rates, payment.history)
    figures = reckon_unsaved(payment, account.decisions, account.decisions_paid)
    payment.shares = _shares_for(account, figures.amount, pending)
    payment.principal, payment.interest = figures.principal, figures.interest
    payment.amount, payment.charges = figures.amount, charges_of(payment, figures.amount)
    _add(payment, account, pending)
    pending.record(payment, "prepared", amount=payment.amount, due_on=payment.due_on)
    return payment


def _add(payment: Payment, account: Account, pending: Pending) -> None:
    if payment.shares._state.adding:
        pending.created.append(payment.shares)
    pending.created.append(payment)
    for relation, decisions in (
        (Payment.awards, account.decisions),
        (Payment.awards_before, account.decisions_paid),
    ):
        pending.created += [relation.through(payment=payment, decision=d) for d in decisions]
    pending.books.add(payment)


def _shares_for(account: Account, amount: Decimal, pending: Pending) -> Shares:
    parts = account.credited_with(-amount)
    if len(parts) == 1:
        return parts[0][0]
    if parts:
        return _repayment_shares(account, parts, pending)
    if account.shares is None:
        raise Refused(account.missing_shares_message)
    return account.shares


def _repayment_shares(
    account: Account, parts: list[tuple[Shares, Decimal]], pending: Pending
) -> Shares:
    """Return unsaved shares for a repayment that undoes payments charged on different shares."""
    credited: dict[str, Decimal] = defaultdict(Decimal)
    for shares, part in parts:
        for party, share in apportion(part, shares.weights).items():
            credited[party] += share
    return Shares(
        event=account.claim.event,
        number=0,
        basis=Shares.Basis.AS_PAID,
        source="The account’s earlier instructions",
        file_name="earlier payments",
        figures={party: str(credit) for party, credit in credited.items()},
        names={party: name for shares, _ in parts[::-1] for party, name in shares.names.items()},
        loaded_by=pending.by,
        loaded_at=pending.now,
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


def due_date(
    told_on: date,
    set_by_panel: tuple[date, Minute] | None,
    now: datetime,
    calendar: BusinessCalendar | None = None,
) -> date:
    """Return when a new instruction is due, refusing a day that is past or too far off."""
    if told_on < london_date(now):
        raise Refused("The Funds Administration Agent cannot be told on a day that has passed.")
    due_on = _due_date(told_on, set_by_panel, now, calendar or CalendarOverride.calendar())
    if due_on > london_date(now) + _MAX_GAP:
        raise Refused(
            f"Payment would be due on {format_date(due_on)}, more than {_MAX_GAP.days} "
            "days from now. Check the date, or prepare it nearer the time."
        )
    return due_on


def _due_date(
    told_on: date,
    set_by_panel: tuple[date, Minute] | None,
    now: datetime,
    calendar: BusinessCalendar,
) -> date:
    if set_by_panel is None:
        return payment_due(told_on, calendar)
    due_on, minute = set_by_panel
    minute.check(now)
    if due_on < told_on:
        raise Refused("Payment cannot be due before the Funds Administration Agent is told.")
    if not calendar.is_business_day(due_on):
        raise Refused(f"{format_date(due_on)} is not a Business Day.")
    return due_on
