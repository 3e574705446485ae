from decimal import Decimal

import pytest

from pricing.imbalance.rules import multiplier_slips, table_slips


def table(seventh, others=85):
    return [Decimal(seventh if number == 7 else others) for number in range(1, 49)]


@pytest.mark.parametrize("typed", ["850", "8.5", "-85", "0"])
def test_one_price_far_from_the_rest_is_named(typed):
    [slip] = table_slips(table(typed), None)
    assert slip.startswith("Period 7 is ")
    assert slip.endswith("the table’s middle price is £85.00.")


def test_a_peak_or_a_price_near_zero_is_no_slip():
    assert table_slips(table(160), table(70, 70)) == []
    assert table_slips(table(12, 12), table(-1, 2)) == []


def test_a_whole_table_that_is_far_out_is_counted():
    assert table_slips(table(850, 850), table(85))[5:] == ["In all, 48 of the prices are far out."]


@pytest.mark.parametrize(
    ("typed", "effect"), [("1.5", "adds 50% to"), ("5", "adds 400% to"), ("0.05", "takes 95% off")]
)
def test_a_multiplier_far_from_one_is_explained(typed, effect):
    assert effect in multiplier_slips(Decimal(typed))[0]


def test_ordinary_indexation_is_no_slip():
    assert multiplier_slips(Decimal("1.05")) == []
