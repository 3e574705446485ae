"""The CUSC's Interruption Payments: planned, unplanned and emergency de-energisation (ACCESS-2)."""

from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction

from p232site.core.london import format_date, format_moment
from p232site.core.periods import SettlementPeriod
from pricing.rules.access.outage import (
    FIRST_DAY,
    DailyRate,
    Estimate,
    Line,
    Outage,
    day_lines,
    period_line,
)

PriceOf = Callable[[SettlementPeriod], Fraction]

DAILY_RATE = "Daily rate"
MARKET_INDEX = "Market Index Price"
SYSTEM_BUY = "System Buy Price"


def planned(outage: Outage, *, mw: Decimal, daily_rate: DailyRate) -> list[Line]:
    return day_lines(outage.days(), DAILY_RATE, mw, daily_rate)


def unplanned(
    outage: Outage, *, mw: Decimal, daily_rate: DailyRate, market_index: PriceOf
) -> list[Line]:
    first_day = [period_line(p, MARKET_INDEX, mw, market_index(p)) for p in outage.first_periods()]
    return first_day + day_lines(outage.days(after=FIRST_DAY), DAILY_RATE, mw, daily_rate)


def deenergisation(
    outage: Outage,
    *,
    mw: Decimal,
    daily_rate: DailyRate,
    market_index: PriceOf,
    system_buy: PriceOf,
) -> list[Line]:
    first_day = [
        period_line(period, SYSTEM_BUY, mw, system_buy(period))
        if outage.is_past_gate_closure(period)
        else period_line(period, MARKET_INDEX, mw, market_index(period))
        for period in outage.first_periods()
    ]
    return first_day + day_lines(outage.days(after=FIRST_DAY), DAILY_RATE, mw, daily_rate)


def one_a_day(outages: Iterable[Outage], lines_of: Callable[[Outage], list[Line]]) -> Estimate:
    """Combine the outages' lines, paying only for the first interruption on each day."""
    lines: list[Line] = []
    notes = []
    taken: set[date] = set()
    for outage in sorted(outages):
        lines += [line for line in lines_of(outage) if line.day not in taken]
        notes += [
            f"The interruption from {format_moment(outage.start)} is not paid for on "
            f"{format_date(day)}, because an earlier one is."
            for day in outage.days()
            if day in taken
        ]
        taken.update(outage.days())
    return Estimate(tuple(lines), tuple(notes))
