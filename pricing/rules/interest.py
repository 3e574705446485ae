"""Compound interest on compensation amounts (G3.3.6(a); MONEY-5, MONEY-6, MONEY-10)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from p232site.core.amounts import ZERO, round_money
from p232site.core.business_days import BusinessCalendar
from p232site.core.errors import Refused
from p232site.core.london import format_date

DAYS_IN_YEAR = 365
DAYS_TO_INITIAL_PAYMENT = 29
BUSINESS_DAYS_TO_PAY = 10
# Bank Rate is reviewed about every six weeks, so a history this old may miss four decisions.
DAYS_UNTIL_RATES_ARE_STALE = 180

# `Rates` holds the day on which each rate took effect and the rate in per cent, earliest first.
Rates = Sequence[tuple[date, Decimal]]
# `Amounts` holds pairs of an Initial Payment Date and a compensation amount.
Amounts = Iterable[tuple[date, Decimal]]


@dataclass(frozen=True)
class RatePeriod:
    """A line of an interest statement: the days from `first_day` to `last_day` at one rate."""

    first_day: date
    last_day: date
    percent: Decimal
    added: Decimal  # The sum of the amounts that began to bear interest in these days.
    interest: Decimal
    balance: Decimal

    @property
    def days(self) -> int:
        return (self.last_day - self.first_day).days + 1


@dataclass(frozen=True)
class Payable:
    net: Decimal
    interest: Decimal
    payable: Decimal


def estimated_initial_payment_date(
    day: date, calendar: BusinessCalendar, days: int = DAYS_TO_INITIAL_PAYMENT
) -> date:
    """Estimate the Initial Payment Date of a day that the Payment Calendar does not cover."""
    return calendar.roll_forward(day + timedelta(days=days))


def payment_due(told_on: date, calendar: BusinessCalendar) -> date:
    """Return the due date, counted from the day the Funds Administration Agent is told (N6.9)."""
    return calendar.add_business_days(told_on, BUSINESS_DAYS_TO_PAY)


def interest_statement(
    amounts: Amounts, paid_on: date, rates: Rates, days_in_year: int = DAYS_IN_YEAR
) -> list[RatePeriod]:
    """Compound each amount daily from its date until the day before `paid_on`, by rate period.

    The balance is carried exactly. Each line's interest is the step in the rounded running total,
    so the lines add up to the total rounded once.
    """
    bearing = [(day, amount) for day, amount in amounts if day < paid_on and amount]
    if not bearing:
        return []
    start = min(day for day, _ in bearing)
    percents = _rates_between(start, paid_on, rates)
    statement, balance, principal, interest = [], Fraction(0), ZERO, ZERO
    for first, end in pairwise([*percents, paid_on]):
        growth = 1 + Fraction(percents[first]) / (100 * days_in_year)
        joining = _summed_by_day((day, amount) for day, amount in bearing if first <= day < end)
        balance *= growth ** (end - first).days
        balance += sum(Fraction(each) * growth ** (end - day).days for day, each in joining.items())
        added = sum(joining.values(), ZERO)
        principal += added
        step = round_money(balance - Fraction(principal)) - interest
        interest += step
        last = end - timedelta(days=1)
        statement.append(
            RatePeriod(first, last, percents[first], added, step, principal + interest)
        )
    return statement


def grown(
    amounts: Iterable[tuple[date, Decimal | Fraction]],
    paid_on: date,
    rates: Rates,
    days_in_year: int = DAYS_IN_YEAR,
) -> Fraction:
    """Return the amounts with their interest to the day before `paid_on`, not rounded."""
    total = Fraction(0)
    for day, amount in amounts:
        value = Fraction(amount)
        if amount and day < paid_on:
            percents = _rates_between(day, paid_on, rates)
            for first, end in pairwise([*percents, paid_on]):
                growth = 1 + Fraction(percents[first]) / (100 * days_in_year)
                value *= growth ** (end - first).days
        total += value
    return total


def staleness(rates: Rates, paid_on: date) -> str:
    """Return a warning if the rate history ends long before the payment, or an empty string."""
    if not rates or (paid_on - rates[-1][0]).days <= DAYS_UNTIL_RATES_ARE_STALE:
        return ""
    day, percent = rates[-1]
    return (
        f"The history of Bank Rate ends on {format_date(day)}, and its {percent.normalize():f}% is "
        f"taken to last until {format_date(paid_on)}. Check that the rate has not changed since."
    )


def total_interest(statement: Iterable[RatePeriod]) -> Decimal:
    return sum((period.interest for period in statement), ZERO)


def awarded(amounts: Amounts) -> dict[date, Decimal]:
    """Sum the amounts by date. Return no amounts unless their total is positive."""
    by_day = _summed_by_day(amounts)
    return by_day if sum(by_day.values()) > 0 else {}


def difference(now: Mapping[date, Decimal], before: Mapping[date, Decimal]) -> dict[date, Decimal]:
    """Return, by date, how a redetermination changes the amounts already instructed."""
    return _summed_by_day([*now.items(), *((day, -amount) for day, amount in before.items())])


def cap_repayment(amount: Decimal, *, received: Decimal = ZERO) -> Decimal:
    """Cap a repayment at what the Party has received, so a first payment is never negative."""
    return max(amount, ZERO - received)


def payable(
    amounts: Amounts, paid_on: date, rates: Rates, days_in_year: int = DAYS_IN_YEAR
) -> Payable:
    """Return the net sum, interest and sum payable for a first determination of these amounts."""
    by_day = _summed_by_day(amounts)
    due = awarded(by_day.items())
    interest = total_interest(interest_statement(due.items(), paid_on, rates, days_in_year))
    return Payable(sum(by_day.values(), ZERO), interest, cap_repayment(sum(due.values(), interest)))


def _summed_by_day(amounts: Amounts) -> dict[date, Decimal]:
    sums: dict[date, Decimal] = {}
    for day, amount in amounts:
        sums[day] = sums.get(day, ZERO) + amount
    return dict(sorted(sums.items()))


def _rates_between(start: date, end: date, rates: Rates) -> dict[date, Decimal]:
    opening = [percent for day, percent in rates if day <= start]
    if not opening:
        known = f"its history starts on {format_date(rates[0][0])}" if rates else "none is loaded"
        raise Refused(f"Bank Rate is not known for {format_date(start)}: {known}.")
    percents = {start: opening[-1]}
    for day, percent in rates:
        # A daily series repeats an unchanged rate, which must not start a new rate period.
        if start < day < end and percent != next(reversed(percents.values())):
            percents[day] = percent
    return percents
