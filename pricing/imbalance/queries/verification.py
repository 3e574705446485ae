"""Checking a stored price against the inputs that it kept, for `recompute`."""

from pricing.imbalance.models import SinglePrice
from pricing.rules.single_price import PERIOD_NUMBERS, single_price


def check_price(price: SinglePrice) -> list[str]:
    """Recompute a price from its stored inputs, and return the differences (PRICE-7)."""
    if (method := price.method) is None:
        return []
    inputs, problems = list(price.inputs.all()), []
    for number, kept in zip(PERIOD_NUMBERS, price.prices, strict=True):
        samples = [each for each in inputs if each.period == number]
        if len(samples) != method.days:
            problems.append(
                f"Period {number} has {len(samples)} days of inputs, not {method.days}."
            )
        elif (again := single_price(samples, method)) != kept:
            problems.append(f"Period {number} is priced at {kept}, but its inputs give {again}.")
    return problems
