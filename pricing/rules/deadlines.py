"""When claims close (TIME-3, CLAIM-3, CLAIM-4, CLAIM-8), and when to remind people of it."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta

from p232site.core.business_days import BusinessCalendar
from p232site.core.london import end_of_day

BLACK_START_BUSINESS_DAYS = 20
FUEL_SECURITY_DAYS = 60
EVIDENCE_BUSINESS_DAYS = 60


def black_start_deadline(last_day: date, calendar: BusinessCalendar) -> date:
    """Last day on which a claim may be lodged (G3.3.1)."""
    return calendar.add_business_days(last_day, BLACK_START_BUSINESS_DAYS)


def fuel_security_deadline(last_day: date) -> date:
    """Last day on which an application may be made (G5.3.1). It does not roll over a weekend."""
    return last_day + timedelta(days=FUEL_SECURITY_DAYS)


def evidence_deadline(claim_deadline: date, calendar: BusinessCalendar) -> date:
    """Last day for evidence that follows a claim under the Proposed edition (REQ 2.17)."""
    return calendar.add_business_days(claim_deadline, EVIDENCE_BUSINESS_DAYS)


def is_late(moment: datetime, deadline: date) -> bool:
    """Return whether the moment is after the end of the deadline's day in London."""
    return moment >= end_of_day(deadline)


def reminder_due(
    today: date, deadline: date, calendar: BusinessCalendar, notice_days: Iterable[int]
) -> int | None:
    """Return the latest reminder now due, as Business Days before the deadline, or None."""
    if today > deadline:
        return None
    reached = [days for days in notice_days if calendar.add_business_days(deadline, -days) <= today]
    return min(reached, default=None)
