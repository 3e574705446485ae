from decimal import Decimal
from fractions import Fraction

import pytest
from django.db.models import Sum

from p232site.core.amounts import format_money, round_money
from p232site.market.models import BMUnit
from tests.support.people import make_party, make_unit


@pytest.mark.parametrize("kind", [Decimal, Fraction])
@pytest.mark.parametrize(
    ("value", "rounded"),
    [("10.005", "10.01"), ("-10.005", "-10.01"), ("10.00499", "10.00"), ("-0.001", "0.00")],
)
def test_half_a_penny_goes_away_from_zero(kind, value, rounded):
    assert str(round_money(kind(value))) == rounded


def test_money_is_written_with_its_sign_before_the_pound():
    assert format_money(Decimal("-1234567.5")) == "−£1,234,567.50"


def test_the_database_sums_amounts_exactly(db):
    party = make_party()
    for capacity in ["0.1", "0.2", "9007199254740.993"]:
        make_unit(party, capacity=capacity)
    total = BMUnit.objects.aggregate(total=Sum("generation_capacity_mw"))["total"]
    assert str(total) == "9007199254741.293"


@pytest.mark.parametrize(("value", "error"), [(0.5, TypeError), (Decimal("0.0005"), ValueError)])
def test_a_field_takes_no_float_and_rounds_nothing(db, value, error):
    with pytest.raises(error):
        BMUnit.objects.create(code="T_X", lead_party=make_party(), generation_capacity_mw=value)
