"""The Single Imbalance Price (T1.7; PRICE-1 to PRICE-5)."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from itertools import count, islice
from statistics import mean, median
from typing import Protocol

from p232site.core.amounts import round_price
from p232site.core.errors import Refused
from p232site.core.periods import USUAL_PERIODS, SettlementPeriod, periods_in_day

USUAL_DAYS = 30
MOST_DAYS = 366
USUAL_TRIM = 20
PERIOD_NUMBERS = range(1, USUAL_PERIODS + 1)

_PRICE_NUMBERS = {
    46: (1, 2, *range(5, 49)),
    48: tuple(PERIOD_NUMBERS),
    50: (1, 2, 3, 4, *range(3, 49)),
}
_MOST_GAPS_NAMED = 5


class Average(StrEnum):
    MEAN = "mean"
    MEDIAN = "median"
    TRIMMED = "trimmed"


@dataclass(frozen=True)
class Method:
    """How the price is averaged. The default is the Code's; the Panel may pick another (T1.7.2)."""

    average: Average = Average.MEAN
    days: int = USUAL_DAYS
    multiplier: Decimal = Decimal(1)
    trim_percent: int = USUAL_TRIM

    def __post_init__(self) -> None:
        if not 1 <= self.days <= MOST_DAYS:
            raise Refused(f"The number of days must be from 1 to {MOST_DAYS}, not {self.days}.")
        if self.multiplier <= 0:
            raise Refused("The multiplier must be more than zero.")
        if not 0 < self.trim_percent < 100:
            raise Refused(f"The trim must be from 1 to 99 per cent, not {self.trim_percent}.")
        if self.trim_percent != USUAL_TRIM and self.average != Average.TRIMMED:
            raise Refused("A trim applies only to the trimmed mean.")

    def __str__(self) -> str:
        trimmed = self.average == Average.TRIMMED
        name = f"{self.trim_percent}% trimmed mean" if trimmed else self.average.title()
        index = f", multiplied by {self.multiplier.normalize():f}" if self.multiplier != 1 else ""
        return f"{name} of {self.days} day{'s' * (self.days != 1)}{index}"


DEFAULT_METHOD = Method()


class SystemPrices(Protocol):
    @property
    def sell(self) -> Decimal: ...

    @property
    def buy(self) -> Decimal: ...


Window = Mapping[int, Sequence[date]]


def choose_days(first_day: date, days: int, excluded: Container[SettlementPeriod]) -> Window:
    """Return, for each period number, the latest usable days before `first_day` (PRICE-2)."""

    def usable(number: int) -> Iterator[date]:
        for back in count(1):
            day = first_day - timedelta(days=back)
            if not is_clock_change(day) and SettlementPeriod(day, number) not in excluded:
                yield day

    return {number: list(islice(usable(number), days)) for number in PERIOD_NUMBERS}


def span_of(window: Window) -> tuple[date, date]:
    """Return the first and last of the days whose prices are averaged."""
    return min(days[-1] for days in window.values()), max(days[0] for days in window.values())


def take_samples(
    window: Window, prices: Mapping[SettlementPeriod, SystemPrices]
) -> list[list[SystemPrices]]:
    """Return each period number's system prices, refusing if any is missing (PRICE-4)."""
    wanted = [[SettlementPeriod(day, number) for day in days] for number, days in window.items()]
    if missing := sorted(
        period for periods in wanted for period in periods if period not in prices
    ):
        raise Refused(_describe_missing(missing))
    return [[prices[period] for period in periods] for periods in wanted]


def single_price(samples: Iterable[SystemPrices], method: Method) -> Decimal:
    """Return one period number's price, rounded once (PRICE-1, PRICE-4, PRICE-5)."""
    values = sorted((Fraction(sample.sell) + Fraction(sample.buy)) / 2 for sample in samples)
    if method.average == Average.TRIMMED:
        each_end = len(values) * method.trim_percent // 200
        values = values[each_end : len(values) - each_end]
    average = median(values) if method.average == Average.MEDIAN else mean(values)
    return round_price(average * Fraction(method.multiplier))


def price_numbers(day: date) -> Sequence[int]:
    """Return which of the 48 prices each of the day's periods takes (PRICE-3)."""
    return _PRICE_NUMBERS[periods_in_day(day)]


def is_clock_change(day: date) -> bool:
    return periods_in_day(day) != USUAL_PERIODS


def _describe_missing(missing: Sequence[SettlementPeriod]) -> str:
    def name(period: SettlementPeriod) -> str:
        return f"{period} ({period.day})"

    if len(missing) <= _MOST_GAPS_NAMED:
        return f"There is no system price for {', '.join(map(name, missing))}."
    return (
        f"There is no system price for {len(missing):,} of the periods needed. "
        f"The first is {name(missing[0])} and the last is {name(missing[-1])}."
    )
