"""London's clock, and how dates and times are written.

Instants are kept in UTC: Python adds to and compares London times by the wall clock, which is
wrong on the two days a year that the clock changes.
"""

from datetime import UTC, date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

from p232site.core.errors import Refused

LONDON = ZoneInfo("Europe/London")
_ZONES = {"GMT": UTC, "UTC": UTC, "BST": timezone(timedelta(hours=1))}


def london_date(moment: datetime) -> date:
    return moment.astimezone(LONDON).date()


def start_of_day(day: date) -> datetime:
    return datetime.combine(day, time(), LONDON).astimezone(UTC)


def end_of_day(day: date) -> datetime:
    """Return the exclusive end of `day`: the first instant of the next day."""
    return start_of_day(day + timedelta(days=1))


def london_instant(clock: datetime, zone: str | None = None) -> datetime:
    """Return the instant at which London's clocks showed `clock`. `zone` is GMT, BST or UTC."""
    if zone:
        return clock.replace(tzinfo=_ZONES[zone.upper()]).astimezone(UTC)
    first, second = (clock.replace(tzinfo=LONDON, fold=fold).astimezone(UTC) for fold in (0, 1))
    if first == second:
        return first
    written = f"{clock:%H:%M} on {format_date(clock.date())}"
    if first < second:
        raise Refused(f"{written} happens twice, as the clocks go back. Add BST or GMT after it.")
    raise Refused(f"{written} does not exist, as the clocks go forward.")


def format_date(day: date) -> str:
    if isinstance(day, datetime):
        day = london_date(day)
    return f"{day.day} {day:%B %Y}"


def format_moment(moment: datetime, *, seconds: bool = False) -> str:
    clock = moment.astimezone(LONDON).strftime("%H:%M:%S %Z" if seconds else "%H:%M %Z")
    return f"{format_date(moment)} at {clock}"
