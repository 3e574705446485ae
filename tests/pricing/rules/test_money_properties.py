from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from hypothesis import assume, given
from hypothesis import strategies as st

from p232site.core.amounts import round_money
from pricing.rules.interest import interest_statement, payable
from pricing.rules.reallocation import apportion

START = date(2024, 1, 1)


def scaled(limit, places, least=None):
    whole = st.integers(-limit if least is None else least, limit)
    return whole.map(lambda number: Decimal(number).scaleb(-places))


pounds = scaled(10**12, 2)
days = st.integers(0, 120).map(lambda offset: START + timedelta(days=offset))
amounts = st.lists(st.tuples(days, pounds), max_size=6)
rates = st.dictionaries(days, scaled(1700, 2, least=-100), max_size=4).map(
    lambda changes: sorted(({START: Decimal("5.25")} | changes).items())
)
weights = st.dictionaries(st.text("ABCD", min_size=1, max_size=3), scaled(10**10, 3), min_size=1)


@given(pounds, weights)
def test_charges_add_up_to_the_payment_and_each_is_within_a_penny(amount, weights):
    assume(total := sum(weights.values()))
    charges = apportion(amount, weights)

    assert sum(charges.values()) == amount
    for party, weight in weights.items():
        exact = Fraction(amount) * Fraction(weight) / Fraction(total)
        assert abs(Fraction(charges[party]) - exact) < Fraction(1, 100)


@given(pounds, weights)
def test_charges_ignore_the_order_of_parties_and_a_repayment_undoes_them(amount, weights):
    assume(sum(weights.values()))
    undone = apportion(-amount, dict(reversed(weights.items())))
    assert {party: -charge for party, charge in undone.items()} == apportion(amount, weights)


@given(amounts, days, rates, st.randoms())
def test_the_order_of_lines_changes_nothing_and_nothing_payable_is_negative(
    amounts, paid_on, rates, random
):
    result = payable(amounts, paid_on, rates)

    assert payable(random.sample(amounts, len(amounts)), paid_on, rates) == result
    assert result.payable >= 0
    if result.net <= 0:
        assert result.interest == result.payable == 0


@given(amounts, days, rates)
def test_a_statement_adds_up_to_each_amount_compounded_day_by_day(amounts, paid_on, rates):
    expected = Fraction(0)
    for day, amount in amounts:
        balance = Fraction(amount)
        while day < paid_on:
            percent = [percent for since, percent in rates if since <= day][-1]
            balance += balance * Fraction(percent) / 36_500
            day += timedelta(days=1)
        expected += balance - Fraction(amount)

    statement = interest_statement(amounts, paid_on, rates)
    assert sum(period.interest for period in statement) == round_money(expected)
