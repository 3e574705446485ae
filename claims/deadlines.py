"""The deadlines in force."""

from dataclasses import dataclass
from datetime import date, datetime

from claims.models import Claim
from claims.windows import Window
from p232site.core.london import london_date
from p232site.market.models import CalendarOverride
from pricing.rules.deadlines import black_start_deadline, is_late

_CLOSE = 5


@dataclass(frozen=True)
class Countdown:
    """A deadline as seen at one moment."""

    day: date
    days_left: int
    business_days_left: int
    passed: bool

    @property
    def is_close(self) -> bool:
        return self.business_days_left <= _CLOSE


class Deadlines:
    """Reads what it needs once, and then answers for any number of claims."""

    def __init__(self) -> None:
        self.calendar = CalendarOverride.calendar()

    def of(self, window: Window) -> date | None:
        """None until the end of the period claimed for is known."""
        if window.last_day is None:
            return None
        return black_start_deadline(window.last_day, self.calendar)

    def countdown(self, day: date | None, now: datetime) -> Countdown | None:
        if day is None:
            return None
        today = london_date(now)
        business_days = self.calendar.business_days_until(today, day)
        return Countdown(day, (day - today).days, business_days, is_late(now, day))


def claim_deadline(claim: Claim) -> date | None:
    return Deadlines().of(Window.of(claim))
