"""An outage, the site that suffered it, and the lines of an estimate."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import islice

from p232site.core.amounts import round_money
from p232site.core.errors import Refused
from p232site.core.london import format_moment, london_date
from p232site.core.periods import USUAL_PERIODS, SettlementPeriod, periods_touched

FIRST_DAY = timedelta(hours=24)
DAYS_IN_TARIFF_YEAR = 365

# The rate is a callable, called only when a day is paid, so that a short outage needs no tariffs.
DailyRate = Callable[[], Fraction]


def affected_mw(
    transmission_entry: Decimal, unaffected_entry: Decimal, *, interconnector: bool = False
) -> Decimal:
    """Return Transmission Entry Capacity less the unaffected units' Connection Entry Capacity."""
    if interconnector:
        return transmission_entry
    return max(transmission_entry - unaffected_entry, Decimal(0))


def daily_rate(own_tariff: Decimal, average_tariff: Decimal) -> Fraction:
    """Return pounds per MW a day, from the higher of the two yearly tariffs (ACCESS-1)."""
    return Fraction(max(own_tariff, average_tariff)) / DAYS_IN_TARIFF_YEAR


@dataclass(frozen=True, order=True)
class Outage:
    start: datetime
    end: datetime

    def __post_init__(self) -> None:
        if self.end <= self.start:
            raise Refused(
                f"Access must come back after it was lost: {format_moment(self.end)} "
                f"is not after {format_moment(self.start)}."
            )

    def periods(self) -> list[SettlementPeriod]:
        return list(periods_touched(self.start, self.end))

    def first_periods(self) -> list[SettlementPeriod]:
        """Return the first 24 hours' periods: up to 48, from the one it began in (ACCESS-3)."""
        return list(islice(periods_touched(self.start, self.end), USUAL_PERIODS))

    def is_past_gate_closure(self, period: SettlementPeriod) -> bool:
        return period.gate_closure <= self.start

    def days(self, *, after: timedelta = timedelta()) -> list[date]:
        """Return the London days that the outage touches once `after` has elapsed."""
        if self.end <= self.start + after:
            return []
        first, last = london_date(self.start + after), london_date(self.end - timedelta.resolution)
        return [first + timedelta(days=offset) for offset in range((last - first).days + 1)]


@dataclass(frozen=True)
class Line:
    """A period's or a day's payment, unrounded."""

    day: date
    period: int | None
    basis: str
    quantity: Decimal
    unit: str
    rate: Fraction

    @property
    def amount(self) -> Fraction:
        return Fraction(self.quantity) * self.rate


def period_line(period: SettlementPeriod, basis: str, mw: Decimal, price: Fraction) -> Line:
    """Return a line for the whole half hour, however little of it was lost (ACCESS-3)."""
    return Line(period.day, period.number, basis, mw / 2, "MWh", price)


def day_lines(days: Iterable[date], basis: str, mw: Decimal, rate: DailyRate) -> list[Line]:
    return [Line(day, None, basis, mw, "MW", rate()) for day in days]


@dataclass(frozen=True)
class Estimate:
    lines: tuple[Line, ...]
    notes: tuple[str, ...] = ()

    @property
    def total(self) -> Decimal:
        """The total, rounded once. It may differ by pence from the sum of the rounded lines."""
        return round_money(sum((line.amount for line in self.lines), Fraction()))
