"""Rounding a total so that it gives no Party's figure away (COMMITTEE-11)."""

from decimal import Decimal
from fractions import Fraction

from p232site.core.amounts import round_half_away, round_money

_SMALLEST_STEP = Decimal(1000)


def to_nearest(amount: Decimal, step: Decimal | None) -> Decimal:
    if step is None:
        return amount
    return round_money(round_half_away(Fraction(amount) / Fraction(step), 0) * step)


def rounding_steps(exposed: Decimal) -> list[Decimal]:
    """Return the rounding steps to offer: £1,000, £10,000 and so on.

    The list ends at the first step that is at least `exposed`, the largest Party figure at risk.
    Rounding the total to that step hides the figure.
    """
    steps = [_SMALLEST_STEP]
    while steps[-1] < exposed:
        steps.append(steps[-1] * 10)
    return steps
