"""The secretariat's changes to the Business Day calendar (TIME-2)."""

from datetime import date, datetime

from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.business_days import BusinessCalendar
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_date
from p232site.market.models import CalendarOverride
from p232site.market.signals import calendar_changed


@change
def set_business_day(
    *, day: date, is_business_day: bool, reason: str, by: User, now: datetime
) -> None:
    """Make a date a Business Day, or not one. Setting it back to normal deletes its override."""
    require_role(by, Role.SECRETARIAT)
    if CalendarOverride.calendar().is_business_day(day) == is_business_day:
        raise Refused(
            f"{format_date(day)} is already {'' if is_business_day else 'not '}a Business Day."
        )
    override, _ = CalendarOverride.objects.update_or_create(
        day=day, defaults={"is_business_day": is_business_day, "reason": reason}
    )
    details = {"day": day, "business": is_business_day, "reason": reason}
    trail.record("calendar.changed", subject=override, by=by, at=now, **details)
    if BusinessCalendar().is_business_day(day) == is_business_day:
        override.delete()
    calendar_changed.send(CalendarOverride, by=by, now=now)
