"""The deadline in force for a Party's claim."""

from datetime import date

from p232site.market.models import CalendarOverride, Event
from pricing.rules.deadlines import black_start_deadline


def claim_deadline(event: Event) -> date | None:
    """None until the event's end is known."""
    if event.last_day is None:
        return None
    return black_start_deadline(event.last_day, CalendarOverride.calendar())
