"""The marginal System Buy Price that P135 proposed in 2003, and its two options (DEMAND-1 to 3).

The proposal was rejected. Nothing here feeds a claim.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from p232site.core.amounts import ZERO, round_money, round_price
from p232site.core.errors import Refused


@dataclass(frozen=True)
class Acceptance:
    """An accepted offer, or with a negative volume an accepted bid."""

    volume: Decimal
    price: Decimal


@dataclass(frozen=True)
class Offer:
    """An offer and how much of it bids cancel out (`tagged`). Demand control has no price."""

    volume: Decimal
    price: Decimal | None
    tagged: Decimal

    @property
    def left(self) -> Decimal:
        return self.volume - self.tagged


@dataclass(frozen=True)
class PricedStack:
    offers: tuple[Offer, ...]
    niv: Decimal
    marginal_price: Decimal | None
    mean_price: Decimal | None
    paid_as_offered: Decimal
    paid_at_marginal: Decimal

    @property
    def tagged(self) -> Decimal:
        return sum((offer.tagged for offer in self.offers), ZERO)


def price_stack(
    stack: Sequence[Acceptance], demand_control: Decimal = ZERO, *, in_demand_control: bool = True
) -> PricedStack:
    """Price one Settlement Period's offers and bids.

    `demand_control` is the volume of demand that was cut. Give it to count that volume in the
    stack, which is the proposal's option (b).
    """
    if demand_control < 0:
        raise Refused(f"The demand-control volume cannot be negative, and is {demand_control}.")
    offered = sorted((each for each in stack if each.volume > 0), key=lambda each: each.price)
    bid_volume = -sum((each.volume for each in stack if each.volume < 0), ZERO)
    niv = sum((each.volume for each in stack), demand_control)
    offers = _tag(offered, demand_control, bid_volume)

    left = [Acceptance(o.left, o.price) for o in offers if o.left and o.price is not None]
    marginal = left[-1].price if left and in_demand_control else None
    at_marginal = offered if marginal is None else [Acceptance(o.volume, marginal) for o in offered]
    return PricedStack(
        offers=offers,
        niv=niv,
        marginal_price=marginal,
        mean_price=_mean_price(left),
        paid_as_offered=round_money(_value(offered)),
        paid_at_marginal=round_money(_value(at_marginal)),
    )


def _tag(
    cheapest_first: Sequence[Acceptance], demand_control: Decimal, bid_volume: Decimal
) -> tuple[Offer, ...]:
    """Cancel the bids' volume against the dearest offers, starting with demand control."""
    stack: list[tuple[Decimal, Decimal | None]] = [(o.volume, o.price) for o in cheapest_first]
    if demand_control:
        stack.append((demand_control, None))
    offers = []
    for volume, price in reversed(stack):
        tagged = min(volume, bid_volume)
        bid_volume -= tagged
        offers.append(Offer(volume, price, tagged))
    return tuple(reversed(offers))


def _value(offers: Sequence[Acceptance]) -> Fraction:
    return sum((Fraction(offer.volume) * Fraction(offer.price) for offer in offers), Fraction())


def _mean_price(offers: Sequence[Acceptance]) -> Decimal | None:
    volume = sum(offer.volume for offer in offers)
    return round_price(_value(offers) / Fraction(volume)) if volume else None
