"""Money bears no interest while the Party holds it (MONEY-10), and rates can change (MONEY-14)."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from committee.payments.actions import preparing
from committee.payments.models import Payment
from committee.payments.queries.accounts import Account, decisions_to_instruct
from committee.payments.queries.amounts import reckon
from tests.support.casework import rule_invalid
from tests.support.claims import reopen
from tests.support.payments import (
    RATES_2024,
    approve,
    bounce,
    cancel,
    load_rates,
    pay,
    pay_though_cancelled,
    prepare,
    preparer,
    redetermine,
)

pytestmark = pytest.mark.slow

# From 8 February 2024 to the day before 2 December.
TO_DECEMBER = [(175, "5.25"), (98, "5.00"), (25, "4.75")]
FORTNIGHT = (14, "4.75")


def grown(amount, *days_at_rates):
    balance = Decimal(amount)
    for days, percent in days_at_rates:
        for _ in range(days):
            balance += balance * Decimal(percent) / 36_500
    return round(balance, 2)


@pytest.fixture
def settle(claim, travel):
    """Award this sum, if given, and pay the balance on its due day: 14 days on, bar holidays."""

    def settle(award=None):
        if award == 0:
            rule_invalid(reopen(claim) or claim)
        elif award:
            redetermine(claim, fuel=str(award + 2400), above_claim="An invoice came late.")
        payment = approve(prepare(claim))
        travel(*payment.due_on.timetuple()[:3])
        return pay(payment)

    yield settle
    assert call_command("recompute").startswith("No differences")


def is_settled():
    return not decisions_to_instruct(preparer()).exists()


def test_a_restored_award_bears_no_interest_for_when_the_party_held_it(settle, travel):
    paid = settle()
    travel(2025, 6, 2)
    repaid = settle(0)
    restored = settle(1_000_000)

    assert paid.amount == -repaid.amount == Decimal("1042734.28")
    assert (repaid.paid_on, restored.paid_on) == (date(2025, 6, 16), date(2025, 6, 30))
    assert restored.amount == grown("1042734.28", FORTNIGHT) == Decimal("1044635.66")
    [line] = reckon(restored).statement
    assert (line.first_day, line.added, line.balance) == (
        repaid.paid_on,
        paid.amount,
        restored.amount,
    )
    assert is_settled()


def test_part_is_repaid_and_restored_in_steps_and_then_repaid_again(settle, travel):
    settle()
    travel(2025, 6, 2)
    assert settle(600_000).amount == -grown(400_000, *TO_DECEMBER)
    first = settle(700_000).amount
    assert first == grown(100_000, *TO_DECEMBER, FORTNIGHT)
    assert settle(600_000).amount == -first
    # £100,000 was held for a second fortnight. The next £300,000 was not, and £50,000 never was.
    parts = [
        grown(100_000, *TO_DECEMBER, FORTNIGHT, FORTNIGHT),
        grown(300_000, *TO_DECEMBER, (42, "4.75")),
        grown(50_000, *TO_DECEMBER, (238, "4.75")),
    ]
    assert abs(settle(1_050_000).amount - sum(parts)) <= Decimal("0.01")
    assert is_settled()


def test_a_repayment_undoes_the_latest_payment_first_with_the_interest_paid_on_it(settle, claim):
    settle()
    assert settle(1_200_000).amount == grown(200_000, *TO_DECEMBER, FORTNIGHT)
    assert settle(1_150_000).amount == -grown(50_000, *TO_DECEMBER, FORTNIGHT)
    settle(0)
    assert Account(claim).received == 0


def test_a_late_repayment_leaves_no_interest_to_correct(settle, claim, travel):
    settle()
    redetermine(claim, fuel="902400")
    repayment = approve(prepare(claim))
    travel(2025, 2, 3)
    assert pay(repayment).shortfall == 0


def test_an_instruction_made_by_the_first_method_keeps_its_figures(settle, claim, monkeypatch):
    settle()
    with monkeypatch.context() as patch:
        save = preparing.reckon_unsaved

        def by_first_method(payment, *decisions):
            payment.method, payment.history = Payment.Method.DIFFERENCE, []
            return save(payment, *decisions)

        patch.setattr(preparing, "reckon_unsaved", by_first_method)
        repaid = settle(900_000)
    assert repaid.amount == -grown(100_000, *TO_DECEMBER, FORTNIGHT)
    assert is_settled()
    restored = settle(1_000_000)
    assert restored.amount == grown(
        -repaid.amount, ((restored.paid_on - repaid.paid_on).days, "4.75")
    )
    assert is_settled()


@pytest.mark.parametrize("percent", ["5.10", "4.90"])
def test_a_bank_rate_corrected_after_payment_goes_into_the_account(settle, claim, percent):
    paid = settle()
    load_rates(RATES_2024 + b"06 Feb 25,4.50\n")
    assert is_settled()
    load_rates(RATES_2024.replace(b"5.00", percent.encode()))

    due = grown(1_000_000, (175, "5.25"), (98, percent), (25, "4.75"))
    assert (Account(claim).shortfall, is_settled()) == (due - paid.amount, False)
    settle()
    assert (Account(claim).received, is_settled()) == (due, True)


def test_a_corrected_rate_changes_only_the_interest_on_what_the_party_kept(settle, claim):
    settle()
    settle(600_000)
    load_rates(RATES_2024.replace(b"5.00", b"5.10"))
    settle()
    rates = [(175, "5.25"), (98, "5.10"), (25, "4.75")]
    assert Account(claim).received == grown(1_000_000, *rates) - grown(400_000, *rates)


def test_a_sum_that_bounced_bears_interest_until_it_is_paid(settle, travel):
    first = settle()
    settle(1_100_000)
    bounce(first)
    travel(2025, 6, 2)
    assert settle().amount == grown(1_000_000, *TO_DECEMBER, (196, "4.75"))
    assert is_settled()


def test_a_repayment_of_a_sum_that_bounced_is_given_back_with_interest(settle, travel):
    first = settle()
    repaid = settle(0)
    bounce(first)
    travel(2025, 6, 2)
    assert settle().amount == grown(-repaid.amount, (182, "4.75"))
    assert is_settled()


def test_an_award_paid_twice_is_recovered_to_the_penny(settle, claim, travel):
    first = cancel(approve(prepare(claim)))
    travel(2024, 11, 25)
    second = settle()
    pay_though_cancelled(first, first.due_on)
    assert settle().amount == -second.amount
    assert (Account(claim).received, is_settled()) == (Decimal("1042734.28"), True)
