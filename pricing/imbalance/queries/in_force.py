"""Which single price each Settlement Period of an event takes (PRICE-3, PRICE-6, EVENT-6)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from p232site.core.periods import SettlementPeriod, periods_in_day
from p232site.market.models import Direction, Event
from pricing.imbalance.models import SinglePrice
from pricing.rules.single_price import DEFAULT_METHOD, price_numbers


@dataclass(frozen=True)
class EventPrices:
    """Asks nothing more of the database."""

    event: Event
    versions: Sequence[SinglePrice]
    directions: Sequence[Direction]

    @property
    def approved(self) -> bool:
        """If not, whatever `price` gives is provisional."""
        return any(version.is_approved for version in self.versions)

    def applies_to(self, period: SettlementPeriod) -> bool:
        """Whether the market is suspended then, or the Secretary of State has directed it."""
        directed = any(direction.applies_to(period) for direction in self.directions)
        return directed or self.event.is_suspended(period)

    def version_for(self, period: SettlementPeriod) -> SinglePrice | None:
        if self.applies_to(period):
            for version in reversed(self.versions):
                if version.applies_from is None or version.applies_from <= period.start:
                    return version
        return None

    def price(self, period: SettlementPeriod) -> Decimal | None:
        """None where the single price does not apply, or none has been worked out yet."""
        version = self.version_for(period)
        if version is None:
            return None
        return version.prices[price_numbers(period.day)[period.number - 1] - 1]

    def periods_on(self, day: date) -> list[SettlementPeriod]:
        """Those of the day that take the single price."""
        periods = (SettlementPeriod(day, n) for n in range(1, periods_in_day(day) + 1))
        return [period for period in periods if self.applies_to(period)]

    def days(self, today: date) -> list[date]:
        """Each day with such a period. Where no end is known yet, as far as tomorrow."""
        spans = [(each.first_period, each.last_period) for each in self.directions]
        if suspended := self.event.first_suspended_period:
            spans.append((suspended, self.event.last_period))
        days = set[date]()
        for first, last in spans:
            if last is None or first <= last:
                until = last.day if last else max(first.day, today + timedelta(days=1))
                days.update(first.day + timedelta(n) for n in range((until - first.day).days + 1))
        return sorted(days)


def event_prices(event: Event) -> EventPrices:
    """The approved prices. Until then the Panel's choice, or else the Code's default method."""
    prices = list(event.single_prices.order_by("approval_number", "created_at"))
    versions = _as_corrected([price for price in prices if price.is_approved]) or _provisional(
        prices
    )
    directed = event.directions.filter(kind=Direction.Kind.SINGLE_PRICE)
    return EventPrices(event, versions, [] if event.is_black_start else list(directed))


def approved_prices(event: Event) -> EventPrices:
    """The same, with nothing provisional in it, for the public."""
    prices = event_prices(event)
    return prices if prices.approved else replace(prices, versions=[])


def _as_corrected(approved: Sequence[SinglePrice]) -> list[SinglePrice]:
    """A correction takes the place of the price that it corrects, ahead of any revision."""
    versions: list[SinglePrice] = []
    for price in approved:
        if price.corrects_id:
            versions = [price if each.pk == price.corrects_id else each for each in versions]
        else:
            versions.append(price)
    return versions


def _provisional(prices: Sequence[SinglePrice]) -> list[SinglePrice]:
    chosen = [price for price in prices if price.status == SinglePrice.Status.CHOSEN]
    by_default = [price for price in prices if price.method == DEFAULT_METHOD]
    return chosen or by_default[-1:]
