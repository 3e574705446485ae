"""The limits on the dates that the secretariat types into an instruction (MONEY-6)."""

from datetime import date

import pytest

from p232site.core.errors import Refused
from p232site.market.rules.panel_minutes import Minute
from tests.support.payments import prepare

SETTLEMENT_DAY = date(2024, 1, 10)


def test_payment_can_be_due_180_days_from_today_and_no_later(claim, travel):
    travel(2024, 11, 20)
    minute = Minute(date(2024, 11, 14), "356/04")
    with pytest.raises(Refused, match="more than 180 days"):
        prepare(claim, set_by_panel=(date(2025, 5, 20), minute))
    assert prepare(claim, set_by_panel=(date(2025, 5, 19), minute)).due_on == date(2025, 5, 19)


def test_an_initial_payment_date_falls_in_the_180_days_after_its_settlement_day(claim):
    for outside in date(2024, 1, 9), date(2024, 7, 9):
        with pytest.raises(Refused, match="must be after that day, and within 180 days"):
            prepare(claim, confirmed_dates={SETTLEMENT_DAY: outside})

    latest = {SETTLEMENT_DAY: date(2024, 7, 8)}
    assert prepare(claim, confirmed_dates=latest).initial_payment_dates == latest
