"""Finding the price that each line takes, and so its B (G3.3.2)."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from claims.schedules.lines import ZERO, Line
from p232site.market.models import Event
from p232site.market.periods import SettlementPeriod
from pricing.imbalance.in_force import event_prices
from pricing.reference.queries import StoredPrice, stored_prices
from pricing.rules.compensation import value_at_price

_NO_LOSSES = Decimal(1)


class Terms(NamedTuple):
    """What a Settlement Period's energy was worth. The prices are None until they are known."""

    suspended: bool
    sell_price: Decimal | None
    buy_price: Decimal | None


class Valuation:
    """Values lines in one event, and notes what it lacked to value them for good."""

    def __init__(self, event: Event) -> None:
        self._single_prices = event_prices(event)
        self._system_prices: dict[date, Mapping[SettlementPeriod, StoredPrice]] = {}
        self._terms: dict[tuple[date, int], Terms] = {}

    def terms(self, day: date, number: int) -> Terms:
        if (terms := self._terms.get((day, number))) is None:
            terms = self._terms[day, number] = self._look_up(SettlementPeriod(day, number))
        return terms

    def value(self, lines: Iterable[Line]) -> tuple[list[Decimal | None], list[Decimal]]:
        """The loss multiplier applied to each line, and each line's B."""
        tlms, values = [], []
        for line in lines:
            suspended, sell, buy = self.terms(line.day, line.period)
            tlm = None if suspended else line.tlm or _NO_LOSSES
            # An account that was otherwise in balance was long by this volume, or short by it.
            price = sell if line.volume_mwh > ZERO else buy
            tlms.append(tlm)
            values.append(ZERO if price is None else value_at_price(line.volume_mwh, price, tlm))
        return tlms, values

    def awaiting(self) -> list[str]:
        """Why the periods seen so far do not yet have their final value."""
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
        return reasons

    def is_estimate(self) -> bool:
        return not all(terms.suspended for terms in self._terms.values())

    def _look_up(self, period: SettlementPeriod) -> Terms:
        if self._single_prices.applies_to(period):
            price = self._single_prices.price(period)
            return Terms(True, price, price)
        if period.day not in self._system_prices:
            self._system_prices[period.day] = stored_prices(period.day, period.day)
        prices = self._system_prices[period.day].get(period)
        return Terms(False, prices.sell, prices.buy) if prices else Terms(False, None, None)
