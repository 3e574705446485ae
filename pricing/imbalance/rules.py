"""Signs that a table or a multiplier was mistyped, for a person to check (PRICE-8)."""

from collections.abc import Sequence
from decimal import Decimal
from statistics import median

from p232site.core.amounts import format_money, round_money

_USUAL_MULTIPLIERS = (Decimal("0.8"), Decimal("1.25"))

# A misplaced point makes a price ten times too large or small. Near zero a ratio says little, so
# the difference must also be large.
_FAR_RATIO = 3
_FAR_POUNDS = 20

_PERIODS_NAMED = 5


def multiplier_slips(multiplier: Decimal) -> list[str]:
    lowest, highest = _USUAL_MULTIPLIERS
    if lowest <= multiplier <= highest:
        return []
    effect = "adds {:f}% to" if multiplier > 1 else "takes {:f}% off"
    percent = (abs(multiplier - 1) * 100).normalize()
    return [
        f"A multiplier of {multiplier.normalize():f} {effect.format(percent)} every price. "
        "To add 5%, it would be 1.05."
    ]


def table_slips(prices: Sequence[Decimal], by_default: Sequence[Decimal] | None) -> list[str]:
    """Name the prices far from the default method's or, without those, from the table's median."""
    source = "the Code’s method gives" if by_default else "the table’s middle price is"
    expected = by_default or [median(prices)] * len(prices)
    slips = [
        f"Period {number} is {_pounds(price)}, but {source} {_pounds(usual)}."
        for number, (price, usual) in enumerate(zip(prices, expected, strict=True), start=1)
        if _are_far_apart(price, usual)
    ]
    if len(slips) > _PERIODS_NAMED:
        return [*slips[:_PERIODS_NAMED], f"In all, {len(slips)} of the prices are far out."]
    return slips


def _are_far_apart(one: Decimal, other: Decimal) -> bool:
    smaller, larger = sorted([abs(one), abs(other)])
    out_of_scale = one * other < 0 or larger >= smaller * _FAR_RATIO
    return out_of_scale and abs(one - other) >= _FAR_POUNDS


def _pounds(price: Decimal) -> str:
    return format_money(round_money(price))
