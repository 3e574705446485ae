"""Payments for intertrips, which disconnect a unit automatically on a grid fault (ACCESS-5)."""

from collections import Counter
from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction

from p232site.core.amounts import format_money, round_money
from p232site.core.errors import Refused
from p232site.core.london import london_date
from p232site.core.periods import USUAL_PERIODS
from pricing.rules.access.outage import (
    DAYS_IN_TARIFF_YEAR,
    FIRST_DAY,
    DailyRate,
    Estimate,
    Line,
    Outage,
    day_lines,
)

CATEGORIES = (1, 2, 3, 4)
PAID_FOR_CAPABILITY_AND_TRIPS = frozenset({2, 4})
PAID_FOR_RESTRICTED_EXPORT = frozenset({2, 3, 4})

BASE_YEAR = 2005
CAPABILITY_RATE = Fraction("1.72")
TRIP_RATE = Fraction(400_000)

CAPABILITY = "Capability payment"
TRIP = "Trip payment"
RESTRICTED_EXPORT = "Restricted export payment"
LOST_OUTPUT = "Agreed price"

MARCH = 3


def indexation(day: date, rpi: Mapping[date, Decimal]) -> Fraction:
    """Return RPI for the March before the day's financial year, divided by March 2005's."""
    year = day.year if day.month > MARCH else day.year - 1
    if year < BASE_YEAR:
        raise Refused("Operational intertrip rates start on 1 April 2005.")
    months = [date(year, MARCH, 1), date(BASE_YEAR, MARCH, 1)]
    if missing := [f"{month:%B %Y}" for month in dict.fromkeys(months) if month not in rpi]:
        raise Refused(f"There is no Retail Prices Index for {' or '.join(missing)}.")
    return Fraction(rpi[months[0]]) / Fraction(rpi[months[1]])


def yearly_capability_payment(day: date, rpi: Mapping[date, Decimal]) -> Decimal:
    periods = DAYS_IN_TARIFF_YEAR * USUAL_PERIODS
    return round_money(CAPABILITY_RATE * indexation(day, rpi) * periods)


def operational(
    outage: Outage,
    *,
    categories: Collection[int],
    units: int,
    restricted_mw: Decimal,
    daily_rate: DailyRate,
    rpi: Mapping[date, Decimal],
) -> Estimate:
    """Estimate the payment for one trip at the outage's start, for a scheme in `categories`."""
    lines: list[Line] = []
    notes = []
    if PAID_FOR_CAPABILITY_AND_TRIPS.intersection(categories):
        tripped_on = london_date(outage.start)
        rate = TRIP_RATE * indexation(tripped_on, rpi)
        lines.append(Line(tripped_on, None, TRIP, Decimal(units), "units", rate))
        lines += [
            Line(day, None, CAPABILITY, count, "periods", CAPABILITY_RATE * indexation(day, rpi))
            for day, count in _periods_by_day(outage).items()
        ]
        yearly = format_money(yearly_capability_payment(tripped_on, rpi))
        notes.append(
            f"The capability payment is due whether or not the scheme trips: {yearly} for a "
            "365-day year. Only the outage's periods are counted here."
        )
    if PAID_FOR_RESTRICTED_EXPORT.intersection(categories):
        days = outage.days(after=FIRST_DAY)
        lines += day_lines(days, RESTRICTED_EXPORT, restricted_mw, daily_rate)
        if not days:
            notes.append("Restricted export is paid for only after the first 24 hours.")
    else:
        notes.append("Category 1 is the user's own choice of connection, and pays nothing.")
    return Estimate(tuple(sorted(lines, key=lambda line: line.day)), tuple(notes))


def commercial(
    outage: Outage, *, mw: Decimal, trip_fee: Decimal, energy_price: Decimal
) -> Estimate:
    """Estimate the contract's fee for a trip, plus its price for each MWh not exported."""
    lines = [Line(london_date(outage.start), None, TRIP, Decimal(1), "trips", Fraction(trip_fee))]
    lines += [
        Line(day, None, LOST_OUTPUT, count * mw / 2, "MWh", Fraction(energy_price))
        for day, count in _periods_by_day(outage).items()
    ]
    return Estimate(tuple(line for line in lines if line.rate))


def _periods_by_day(outage: Outage) -> dict[date, Decimal]:
    counts = Counter(period.day for period in outage.periods())
    return {day: Decimal(count) for day, count in counts.items()}
