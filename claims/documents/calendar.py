"""Deadlines as an iCalendar file."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from uuid import NAMESPACE_URL, uuid5

from django.conf import settings

from claims.queries.due_dates import Due


def calendar_file(dues: Iterable[Due], now: datetime) -> bytes:
    from icalendar import Calendar, Event

    calendar = Calendar()
    calendar.add("prodid", "-//p232//BSC compensation claims//EN")
    calendar.add("version", "2.0")
    prefix = "[Rehearsal] " if settings.P232_REHEARSAL else ""
    for due in dues:
        entry, url = Event(), f"{settings.P232_BASE_URL}{due.url}"
        # The same UID with a higher sequence moves an entry that was imported before.
        entry.add("uid", str(uuid5(NAMESPACE_URL, f"{settings.P232_BASE_URL}/{due.key}")))
        entry.add("sequence", due.day.toordinal())
        entry.add("dtstamp", now)
        entry.add("dtstart", due.day)
        entry.add("dtend", due.day + timedelta(days=1))
        entry.add("summary", f"{prefix}Deadline: {due.title}")
        entry.add("description", f"Due by the end of this day, London time.\n{url}")
        entry.add("url", url)
        entry.add("transp", "TRANSPARENT")
        calendar.add_component(entry)
    content: bytes = calendar.to_ical()
    return content
