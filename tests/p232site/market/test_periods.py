from datetime import UTC, date, datetime

import pytest

from p232site.core.errors import Refused
from p232site.market.periods import SettlementPeriod, periods_in_day, periods_touched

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
