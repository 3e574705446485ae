from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from committee.casework.rules.adjustments import scale_to_total

pounds = st.decimals(-(10**9), 10**9, places=2)
costs = st.decimals(0, 10**9, places=2)


@pytest.mark.parametrize(
    ("total", "values", "expected"),
    [
        ("200", "100 300", "50 150"),
        ("100", "1 1 1", "33.34 33.33 33.33"),
        ("0.05", "0 0", "0.03 0.02"),
        ("50", "0 20", "0 50"),
        ("4", "10 -10", "12 -8"),
    ],
)
def test_a_new_total_is_shared_by_size(total, values, expected):
    shared = scale_to_total(Decimal(total), [*map(Decimal, values.split())], 2)
    assert shared == [*map(Decimal, expected.split())]


@given(pounds, st.lists(pounds, min_size=1, max_size=20))
def test_the_shares_add_up_exactly(total, values):
    assert sum(scale_to_total(total, values, 2)) == total


@given(costs, st.lists(costs, min_size=1, max_size=20))
def test_no_cost_is_driven_below_zero(total, values):
    assert min(scale_to_total(total, values, 2)) >= 0
