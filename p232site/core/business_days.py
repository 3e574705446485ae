"""Business Days (TIME-2)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache

_DAY = timedelta(days=1)

_SATURDAY = 5


@cache
def bank_holidays(year: int) -> Mapping[date, str]:
    """Return the year's bank holidays in England and Wales, each with its name."""
    import holidays

    return dict(holidays.country_holidays("GB", subdiv="ENG", years=year))


@dataclass(frozen=True)
class BusinessCalendar:
    """The Business Days: weekdays other than bank holidays. `overrides` changes single dates."""

    overrides: Mapping[date, bool] = field(default_factory=dict)

    def is_business_day(self, day: date) -> bool:
        if day in self.overrides:
            return self.overrides[day]
        return day.weekday() < _SATURDAY and day not in bank_holidays(day.year)

    def add_business_days(self, day: date, count: int) -> date:
        """Return the `count`th Business Day after `day`, or before it if `count` is negative."""
        step = _DAY if count > 0 else -_DAY
        for _ in range(abs(count)):
            day += step
            while not self.is_business_day(day):
                day += step
        return day

    def roll_forward(self, day: date) -> date:
        return day if self.is_business_day(day) else self.add_business_days(day, 1)

    def business_days_until(self, today: date, deadline: date) -> int:
        """Count the Business Days after `today`, up to and including `deadline`."""
        days = range(1, (deadline - today).days + 1)
        return sum(self.is_business_day(today + offset * _DAY) for offset in days)
