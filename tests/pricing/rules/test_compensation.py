from decimal import Decimal

import pytest

from pricing.rules.compensation import UnitPosition, amount_due, value_at_price, value_of_change


@pytest.mark.parametrize(
    ("volume", "price", "value"),
    [
        ("100", "61.23456", "6123.46"),
        ("-40.5", "58.1", "-2353.05"),
        ("0.5", "20.01", "10.01"),
        ("0.5", "-20.01", "-10.01"),
        ("0", "-20", "0.00"),
    ],
)
def test_b_is_rounded_to_the_penny_half_away_from_zero(volume, price, value):
    assert str(value_at_price(Decimal(volume), Decimal(price))) == value


def test_a_negative_net_sum_is_not_collected():
    assert (amount_due(Decimal("-0.01")), amount_due(Decimal("0.01"))) == (0, Decimal("0.01"))


@pytest.mark.parametrize(
    ("metered", "volume", "tlm", "percentage", "contracts", "sell", "buy", "value"),
    [
        (70, -30, "1", 0, (100, 0), 60, 60, -1800),
        (150, 50, "1", 0, (120, 0), 40, 70, 2600),
        (150, 50, "0.98", 40, (80, 30), 40, 70, 2596),
        (150, 50, "0.98", 40, (80, 30), 60, 60, 2940),
    ],
)
def test_outside_a_suspension_b_is_the_change_in_imbalance_cashflow(
    metered, volume, tlm, percentage, contracts, sell, buy, value
):
    unit = UnitPosition(Decimal(metered), Decimal(tlm), "lead", {"sub": Decimal(percentage)})
    credited = unit.credited(unit.metered_mwh)
    before = {"lead": credited["lead"] - contracts[0], "sub": credited["sub"] - contracts[1]}
    after = unit.imbalances_without(Decimal(volume), before)

    assert value_of_change(before, after, sell=Decimal(sell), buy=Decimal(buy)) == value
    if sell == buy:
        assert value_at_price(Decimal(volume), Decimal(sell), Decimal(tlm)) == value


@pytest.mark.parametrize("sign", [1, -1])
def test_a_subsidiary_is_credited_to_the_kilowatt_hour_towards_zero(sign):
    unit = UnitPosition(Decimal(10 * sign), Decimal("0.98765"), "lead", {"sub": Decimal("33.3")})
    expected = {"sub": sign * Decimal("3.288"), "lead": sign * Decimal("6.5885")}
    assert unit.credited(unit.metered_mwh) == expected
