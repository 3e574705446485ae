"""The running account agrees with following each pound through its own history (MONEY-10)."""

from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from committee.payments.rules.running_interest import Movement, RunningAccount

START = date(2024, 2, 8)
RATES = [(date(2023, 8, 3), Decimal("5.25")), (date(2024, 3, 20), Decimal(5))]
SLICE = Decimal(100_000)


@settings(max_examples=50)
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 30)), min_size=1, max_size=6))
def test_each_slice_of_an_award_grows_only_while_the_party_does_not_hold_it(steps):
    account, worth, held = RunningAccount(RATES, 365), [SLICE] * 4, 0
    today = START - timedelta(days=20)
    for awarded, days in steps:
        for _ in range(days):
            percent = [rate for since, rate in RATES if since <= today][-1] if today >= START else 0
            worth[held:] = [each + each * percent / 36_500 for each in worth[held:]]
            today += timedelta(days=1)
        change = {START: (awarded - held) * SLICE}
        amount = change[START] + account.working(change, today).interest
        assert abs(amount - (sum(worth[:awarded]) - sum(worth[:held]))) < Decimal("0.03")
        account.enter(Movement(today, change, amount))
        held = awarded
