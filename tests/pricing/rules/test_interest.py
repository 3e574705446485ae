"""Interest on compensation amounts (MONEY-5)."""

from datetime import date
from decimal import Decimal

from pricing.rules.interest import Payable, payable, staleness

# A tenth of a per cent a day.
RATES = [(date(2024, 1, 1), Decimal("36.5"))]


def two_lines(earlier, later):
    """The earlier line bears two days' interest, and the later one none."""
    amounts = [(date(2024, 3, 1), Decimal(earlier)), (date(2024, 3, 3), Decimal(later))]
    return payable(amounts, date(2024, 3, 3), RATES)


def test_lines_that_add_up_to_nothing_bear_no_interest():
    assert two_lines("10000", "-10000") == Payable(net=0, interest=0, payable=0)


def test_lines_that_add_up_to_a_penny_each_bear_interest():
    # 10,000 × 1.001 × 1.001 is 10,020.01.
    assert two_lines("10000", "-9999.99") == Payable(
        net=Decimal("0.01"), interest=Decimal("20.01"), payable=Decimal("20.02")
    )


def test_a_history_of_bank_rate_is_stale_once_it_ends_more_than_180_days_before_payment():
    assert staleness(RATES, date(2024, 6, 29)) == ""
    assert "ends on 1 January 2024" in staleness(RATES, date(2024, 6, 30))
