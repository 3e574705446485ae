"""Crediting a repayment to the Parties that paid (MONEY-10)."""

from collections.abc import Iterable
from decimal import Decimal
from typing import TypeVar

_Shares = TypeVar("_Shares")


def undone_by(
    repayment: Decimal, paid: Iterable[tuple[_Shares, Decimal]]
) -> list[tuple[_Shares, Decimal]]:
    """Split a repayment among the sets of shares that were charged, latest payment first.

    `paid` is each earlier amount, repayments included, with the shares that it was charged on.
    """
    standing: list[tuple[_Shares, Decimal]] = []
    for shares, amount in paid:
        if amount < 0:
            _pop_latest(-amount, standing)
        elif standing and standing[-1][0] == shares:
            standing[-1] = shares, standing[-1][1] + amount
        else:
            standing.append((shares, amount))
    return _pop_latest(repayment, standing)


def _pop_latest(
    amount: Decimal, standing: list[tuple[_Shares, Decimal]]
) -> list[tuple[_Shares, Decimal]]:
    taken = []
    while amount > 0 and standing:
        shares, held = standing.pop()
        if held > amount:
            standing.append((shares, held - amount))
        taken.append((shares, min(held, amount)))
        amount -= held
    return taken
