"""The seven compensation mechanisms, each of which can be estimated for the same loss."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import partial
from itertools import pairwise

from p232site.core.errors import Refused
from p232site.core.london import format_moment
from p232site.core.periods import SettlementPeriod
from pricing.rules.access import instructions, interruptions, intertrips
from pricing.rules.access.outage import Estimate, Line, Outage, daily_rate
from pricing.rules.single_price import SystemPrices

CAVEAT = "An estimate under the texts of 2012, which have since been amended."


class Mechanism(StrEnum):
    EMERGENCY_INSTRUCTION = "emergency-instruction"
    DEENERGISATION = "deenergisation"
    UNPLANNED = "unplanned"
    PLANNED = "planned"
    INTERTRIP = "intertrip"
    COMMERCIAL_INTERTRIP = "commercial-intertrip"
    BLACK_START = "black-start"


@dataclass(frozen=True)
class Loss:
    """The generator's facts about a loss. A mechanism refuses if one that it needs is missing."""

    outages: tuple[Outage, ...]
    mw: Decimal
    own_tariff: Decimal | None = None
    average_tariff: Decimal | None = None
    no_volume_price: Decimal | None = None
    bid_price: Decimal | None = None
    categories: frozenset[int] = frozenset()
    units: int = 1
    restricted_mw: Decimal | None = None
    trip_fee: Decimal | None = None
    energy_price: Decimal | None = None
    avoidable_cost: Decimal | None = None

    def __post_init__(self) -> None:
        for earlier, later in pairwise(sorted(self.outages)):
            if later.start < earlier.end:
                start = format_moment(later.start)
                raise Refused(f"The interruption from {start} overlaps the one before it.")
        if self.mw < 0:
            raise Refused(f"The affected capacity cannot be negative, and is {self.mw} MW.")
        if self.units < 1:
            raise Refused(f"At least one unit must have tripped, not {self.units}.")

    def daily_rate(self) -> Fraction:
        if self.own_tariff is None or self.average_tariff is None:
            raise Refused("Give your own yearly tariff and last year's average tariff.")
        return daily_rate(self.own_tariff, self.average_tariff)


@dataclass(frozen=True)
class Market:
    """Published data. `market_index` has no entry for a period in which nothing was traded."""

    system_prices: Mapping[SettlementPeriod, SystemPrices] = field(default_factory=dict)
    market_index: Mapping[SettlementPeriod, Fraction] = field(default_factory=dict)
    rpi: Mapping[date, Decimal] = field(default_factory=dict)


def estimate(mechanism: Mechanism, loss: Loss, market: Market) -> Estimate:
    return _RULES[mechanism](loss, market)


def _emergency_instruction(loss: Loss, market: Market) -> Estimate:
    return _combined(loss, partial(instructions.emergency, mw=loss.mw, bid_price=loss.bid_price))


def _deenergisation(loss: Loss, market: Market) -> Estimate:
    rule = partial(
        interruptions.deenergisation,
        market_index=partial(_index_price, loss, market),
        system_buy=partial(_buy_price, market),
    )
    return _interruption(rule, loss, market)


def _unplanned(loss: Loss, market: Market) -> Estimate:
    rule = partial(interruptions.unplanned, market_index=partial(_index_price, loss, market))
    return _interruption(rule, loss, market)


def _planned(loss: Loss, market: Market) -> Estimate:
    return _interruption(interruptions.planned, loss, market)


def _intertrip(loss: Loss, market: Market) -> Estimate:
    if not loss.categories:
        raise Refused("Give the intertrip's category.")
    rule = partial(
        intertrips.operational,
        categories=loss.categories,
        units=loss.units,
        restricted_mw=loss.mw if loss.restricted_mw is None else loss.restricted_mw,
        daily_rate=loss.daily_rate,
        rpi=market.rpi,
    )
    return _combined(loss, rule)


def _commercial_intertrip(loss: Loss, market: Market) -> Estimate:
    if loss.trip_fee is None and loss.energy_price is None:
        raise Refused("Give the fee for a trip, or the price for lost output, from your contract.")
    fee, price = loss.trip_fee or Decimal(), loss.energy_price or Decimal()
    rule = partial(intertrips.commercial, mw=loss.mw, trip_fee=fee, energy_price=price)
    return _combined(loss, rule)


def _black_start(loss: Loss, market: Market) -> Estimate:
    if loss.avoidable_cost is None:
        raise Refused("Give your Avoidable Costs, which are negative if you saved money.")
    return instructions.black_start(
        loss.outages, mw=loss.mw, avoidable_cost=loss.avoidable_cost, prices=market.system_prices
    )


_RULES = {
    Mechanism.EMERGENCY_INSTRUCTION: _emergency_instruction,
    Mechanism.DEENERGISATION: _deenergisation,
    Mechanism.UNPLANNED: _unplanned,
    Mechanism.PLANNED: _planned,
    Mechanism.INTERTRIP: _intertrip,
    Mechanism.COMMERCIAL_INTERTRIP: _commercial_intertrip,
    Mechanism.BLACK_START: _black_start,
}


def _combined(loss: Loss, rule: Callable[[Outage], Estimate]) -> Estimate:
    estimates = [rule(outage) for outage in sorted(loss.outages)]
    return Estimate(
        tuple(line for each in estimates for line in each.lines),
        tuple(dict.fromkeys(note for each in estimates for note in each.notes)),
    )


def _interruption(rule: Callable[..., list[Line]], loss: Loss, market: Market) -> Estimate:
    def credit_source(line: Line) -> Line:
        published = (line.day, line.period) in market.market_index
        given = line.basis == interruptions.MARKET_INDEX and not published
        return replace(line, basis="The price you gave") if given else line

    paid = interruptions.one_a_day(
        loss.outages, partial(rule, mw=loss.mw, daily_rate=loss.daily_rate)
    )
    return replace(paid, lines=tuple(map(credit_source, paid.lines)))


def _index_price(loss: Loss, market: Market, period: SettlementPeriod) -> Fraction:
    price = market.market_index.get(period, loss.no_volume_price)
    if price is None:
        raise Refused(
            f"There is no Market Index Price for {period} ({period.day}): no volume was traded, "
            "or the data does not cover it. Give a price for periods with no volume."
        )
    return Fraction(price)


def _buy_price(market: Market, period: SettlementPeriod) -> Fraction:
    if period not in market.system_prices:
        raise Refused(f"There is no System Buy Price for {period} ({period.day}).")
    return Fraction(market.system_prices[period].buy)
