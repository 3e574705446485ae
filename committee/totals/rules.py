"""Rounding a total so that it gives no Party's figure away (COMMITTEE-11)."""

from decimal import Decimal
from fractions import Fraction

from p232site.core.amounts import round_half_away, round_money

_FINEST = 3  # a thousand pounds


def to_nearest(amount: Decimal, step: Decimal | None) -> Decimal:
    if step is None:
        return amount
    return round_money(round_half_away(Fraction(amount) / Fraction(step), 0) * step)


def steps_up_to(exposed: Decimal) -> list[Decimal]:
    """Powers of ten. The last is at least `exposed`, so that figure is lost in the rounding."""
    steps = [Decimal(10**_FINEST)]
    while steps[-1] < exposed:
        steps.append(steps[-1] * 10)
    return steps
