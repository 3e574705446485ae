"""Counting the Business Days left before a deadline (TIME-2)."""

from datetime import date

import pytest

from p232site.core.business_days import BusinessCalendar

# Good Friday was 29 March 2024, and Easter Monday 1 April.
WEDNESDAY_BEFORE_EASTER = date(2024, 3, 27)


@pytest.mark.parametrize(
    ("deadline", "left"),
    [
        (date(2024, 3, 26), 0),
        (date(2024, 3, 27), 0),
        (date(2024, 3, 28), 1),
        (date(2024, 4, 1), 1),
        (date(2024, 4, 2), 2),
        (date(2024, 4, 8), 6),
    ],
)
def test_the_days_left_include_the_deadline_but_not_today_or_a_holiday(deadline, left):
    assert BusinessCalendar().business_days_until(WEDNESDAY_BEFORE_EASTER, deadline) == left
