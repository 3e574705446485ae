"""Finding the price that each line takes, and so its B (G3.3.2)."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from claims.schedules.queries.imbalance_cashflow import Settlement
from claims.schedules.rules.lines import Line
from p232site.core.amounts import ZERO
from p232site.core.periods import SettlementPeriod
from p232site.market.models import Event
from pricing.imbalance.queries.in_force import event_prices
from pricing.reference.queries.figures import StoredPrice, stored_prices
from pricing.rules.compensation import value_at_price


class Terms(NamedTuple):
    """What a Settlement Period's energy was worth. The prices are None until they are known."""

    suspended: bool
    sell_price: Decimal | None
    buy_price: Decimal | None


class Valuation:
    """Values lines in one event, and notes any missing data that leaves the values provisional.

    `settlement` holds the loss multipliers and confidential account positions. Omit it when valuing
    a claimant's own schedule, or they could work out the positions by trying volumes and watching
    B. Prices given in `terms` are used in place of the current ones.
    """

    def __init__(
        self,
        event: Event,
        settlement: Settlement | None = None,
        terms: Mapping[tuple[date, int], Terms] | None = None,
    ) -> None:
        self._settlement = settlement
        self._single_prices = event_prices(event)
        self._system_prices: dict[date, Mapping[SettlementPeriod, StoredPrice]] = {}
        self._terms = dict(terms or {})

    def terms(self, day: date, number: int) -> Terms:
        if (terms := self._terms.get((day, number))) is None:
            terms = self._terms[day, number] = self._look_up(SettlementPeriod(day, number))
        return terms

    def value(self, lines: Iterable[Line]) -> tuple[list[Decimal | None], list[Decimal]]:
        """Return the loss multiplier applied to each line, and each line's B."""
        valued = list(map(self._value, lines))
        return [tlm for tlm, _ in valued], [value for _, value in valued]

    def awaiting(self) -> list[str]:
        """Return the reasons why the values worked out so far are provisional."""
        reasons = []
        suspended = [terms for terms in self._terms.values() if terms.suspended]
        if any(terms.sell_price is None for terms in suspended):
            reasons.append("The Single Imbalance Price is not known yet, so B leaves it out.")
        elif suspended and not self._single_prices.approved:
            reasons.append("The Authority has not yet approved the Single Imbalance Price.")
        unpriced = [key for key, terms in self._terms.items() if terms == (False, None, None)]
        if unpriced:
            reasons.append(
                "The secretariat has not yet loaded the system prices for every period outside "
                f"a suspension: the first without one is {SettlementPeriod(*min(unpriced))}."
            )
        return reasons + (self._settlement.awaiting() if self._settlement else [])

    def is_estimate(self) -> bool:
        return not (self._settlement or all(terms.suspended for terms in self._terms.values()))

    def _value(self, line: Line) -> tuple[Decimal | None, Decimal]:
        suspended, sell, buy = self.terms(line.day, line.period)
        volume = line.volume_mwh
        if sell is None or buy is None or not volume:
            return None if suspended else line.tlm, ZERO
        if suspended:
            return None, value_at_price(volume, sell)
        if self._settlement and (settled := self._settlement.value(line, sell, buy)):
            return settled
        # Estimate B by assuming that this volume is the account's only surplus or shortfall.
        return line.tlm, value_at_price(volume, sell if volume > ZERO else buy, line.tlm)

    def _look_up(self, period: SettlementPeriod) -> Terms:
        if self._single_prices.applies_to(period):
            price = self._single_prices.price(period)
            return Terms(True, price, price)
        if period.day not in self._system_prices:
            self._system_prices[period.day] = stored_prices(period.day, period.day)
        prices = self._system_prices[period.day].get(period)
        return Terms(False, prices.sell, prices.buy) if prices else Terms(False, None, None)
