"""An estimate as rows, for a page, a file or a command."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from p232site.core.amounts import round_money, round_price
from pricing.rules.access.outage import Estimate


class Row(NamedTuple):
    day: date
    period: int | None
    basis: str
    quantity: Decimal
    unit: str
    rate: Decimal
    amount: Decimal


def rows_of(estimate: Estimate) -> list[Row]:
    return [
        Row(
            line.day,
            line.period,
            line.basis,
            line.quantity,
            line.unit,
            round_price(line.rate),
            round_money(line.amount),
        )
        for line in estimate.lines
    ]
