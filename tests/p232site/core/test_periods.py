from datetime import UTC, date, datetime, timedelta
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod, periods_in_day, periods_touched

SHORT_DAY, LONG_DAY = date(2024, 3, 31), date(2024, 10, 27)


def test_clock_change_days_are_short_and_long():
    assert [periods_in_day(day) for day in (SHORT_DAY, date(2024, 6, 1), LONG_DAY)] == [46, 48, 50]


def test_a_span_touches_every_period_it_enters_but_not_the_one_it_ends_at():
    start = datetime(2024, 10, 27, 23, 29, tzinfo=UTC)
    end = datetime(2024, 10, 28, 0, 30, tzinfo=UTC)
    assert list(periods_touched(start, end)) == [
        (LONG_DAY, 49),
        (LONG_DAY, 50),
        (date(2024, 10, 28), 1),
    ]


def test_a_period_the_day_does_not_have_is_refused():
    with pytest.raises(Refused, match="31 March 2024 has no period 47"):
        SettlementPeriod.checked(SHORT_DAY, 47)


def test_every_day_from_2001_to_2040_is_tiled_by_periods_that_convert_both_ways():
    """Checked against the statute's rule, not the time zone database: the last Sundays at 01:00."""
    moment, half_hour = datetime(2001, 1, 1, tzinfo=UTC), timedelta(minutes=30)
    day = moment.date()
    while day.year <= 2040:
        last_sunday = day.weekday() == 6 and day.day > 24
        count = {3: 46, 10: 50}.get(day.month, 48) if last_sunday else 48
        assert periods_in_day(day) == count
        # The offset can change only on those Sundays, so elsewhere the day's two ends suffice.
        for number in range(1, count + 1) if last_sunday else (1, count):
            start = moment + (number - 1) * half_hour
            assert SettlementPeriod(day, number).start == start
            assert SettlementPeriod.containing(start) == (day, number)
            assert SettlementPeriod.last_before(start + half_hour) == (day, number)
        moment, day = moment + count * half_hour, day + timedelta(days=1)


@given(
    st.datetimes(datetime(2001, 1, 1), datetime(2040, 12, 31), timezones=st.just(UTC)),  # noqa: DTZ001
    st.timedeltas(timedelta(microseconds=1), timedelta(days=2)),
)
def test_the_periods_a_span_touches_hold_it_with_no_gap_and_none_to_spare(start, length):
    periods = list(periods_touched(start, start + length))
    assert periods[0].start <= start < periods[0].end
    assert periods[-1].start < start + length <= periods[-1].end
    assert all(earlier.end == later.start for earlier, later in pairwise(periods))
