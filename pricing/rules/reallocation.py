"""Sharing a sum out to the last penny (G3.3.7, G5.8, G1.3; MONEY-7, MONEY-8)."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from math import lcm
from typing import TypeVar

from p232site.core.amounts import EXACT, MONEY_PLACES
from p232site.core.errors import Refused

_Key = TypeVar("_Key", str, int)


def apportion(
    amount: Decimal, weights: Mapping[_Key, Decimal], *, places: int = MONEY_PLACES
) -> dict[_Key, Decimal]:
    """Split `amount` in proportion to `weights`, into shares that add up exactly, in key order.

    Each is rounded down, and the pence left over go to the largest remainders, ties by key. A
    negative amount is shared as the positive one would be, so that a repayment undoes a payment.
    """
    # Whole numbers throughout, because a finding may share a total among 76,320 lines.
    ratios = {key: weights[key].as_integer_ratio() for key in sorted(weights)}
    scale = lcm(*(denominator for _, denominator in ratios.values()))
    whole = {key: top * scale // bottom for key, (top, bottom) in ratios.items()}
    total = sum(whole.values())
    if total == 0:
        raise Refused("The figures add up to zero, so there are no shares to work out.")
    pence = abs(Fraction(amount)) * 10**places
    if pence.denominator != 1:
        raise Refused(f"{amount} has more than {places} decimal places.")
    exact = {key: divmod(pence.numerator * weight, total) for key, weight in whole.items()}
    shares = {key: share for key, (share, _) in exact.items()}
    by_remainder = sorted(exact, key=lambda key: -abs(exact[key][1]))
    for key in by_remainder[: pence.numerator - sum(shares.values())]:
        shares[key] += 1
    sign = -1 if amount < 0 else 1
    return {key: Decimal(sign * share).scaleb(-places, EXACT) for key, share in shares.items()}
