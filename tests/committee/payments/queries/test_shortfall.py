"""Interest that a late payment leaves on the account is paid once (MONEY-5, MONEY-11)."""

from decimal import Decimal

import pytest

from committee.payments.queries.accounts import Account, unsettling_payments
from p232site.core.errors import Refused
from tests.support.payments import approve, pay, prepare, settle


@pytest.fixture
def paid_a_day_late(claim, travel):
    payment = approve(prepare(claim))
    travel(2024, 12, 3)
    return pay(payment)


def test_interest_left_by_a_late_payment_is_owed_until_it_is_paid(claim, paid_a_day_late):
    # £1,000,000 for 175 days at 5.25%, 98 at 5% and then 26, rather than 25, at 4.75%.
    a_days_interest = Decimal("1042869.97") - Decimal("1042734.28")
    assert Account(claim).shortfall == a_days_interest

    assert settle(claim).amount == a_days_interest
    assert Account(claim).shortfall == 0
    with pytest.raises(Refused, match="Nothing is owed"):
        prepare(claim)


def test_a_payment_leaves_its_account_to_be_settled_only_if_it_was_not_made_on_the_due_day(
    paid_a_day_late,
):
    assert list(unsettling_payments()) == [paid_a_day_late]
    pay(paid_a_day_late, paid_a_day_late.due_on)
    assert list(unsettling_payments()) == []
