from datetime import date

import pytest

from p232site.core.business_days import BusinessCalendar
from pricing.rules.deadlines import evidence_deadline, reminder_due

CALENDAR = BusinessCalendar()


def test_evidence_may_follow_sixty_business_days_after_the_claim_deadline():
    # Twelve weeks, and then Good Friday, Easter Monday and the first May holiday.
    assert evidence_deadline(date(2025, 2, 21), CALENDAR) == date(2025, 5, 21)


@pytest.mark.parametrize(
    ("today", "due"),
    [(6, None), (7, 10), (13, 10), (14, 5), (19, 5), (20, 1), (21, 1), (22, None)],
)
def test_only_the_latest_reminder_is_due(today, due):
    assert reminder_due(date(2025, 2, today), date(2025, 2, 21), CALENDAR, [10, 5, 1]) == due


def test_the_last_reminder_of_a_sunday_deadline_goes_on_the_last_business_day():
    easter_sunday = date(2024, 3, 31)
    assert reminder_due(date(2024, 3, 27), easter_sunday, CALENDAR, [10, 5, 1]) == 5
    assert reminder_due(date(2024, 3, 28), easter_sunday, CALENDAR, [10, 5, 1]) == 1
