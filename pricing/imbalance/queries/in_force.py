"""Which single price each Settlement Period of an event takes (PRICE-3, PRICE-6, EVENT-6)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from uuid import UUID

from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod, periods_in_day
from p232site.market.models import Direction, Event
from pricing.imbalance.models import SinglePrice
from pricing.rules.single_price import DEFAULT_METHOD, price_numbers


@dataclass(frozen=True)
class EventPrices:
    """An event's prices and directions, loaded once so that looking up a period needs no query."""

    event: Event
    versions: Sequence[SinglePrice]
    directions: Sequence[Direction]

    @property
    def approved(self) -> bool:
        """Whether a price has been approved. Until then, `price` gives provisional figures."""
        return any(version.is_approved for version in self.versions)

    def applies_to(self, period: SettlementPeriod) -> bool:
        """Return whether the single price applies, through market suspension or a direction."""
        directed = any(direction.applies_to(period) for direction in self.directions)
        return directed or self.event.is_suspended(period)

    def version_for(self, period: SettlementPeriod) -> SinglePrice | None:
        if self.applies_to(period):
            for version in reversed(self.versions):
                if version.applies_from is None or version.applies_from <= period.start:
                    return version
        return None

    def price(self, period: SettlementPeriod) -> Decimal | None:
        """Return the period's single price, or None if it does not apply or there is none yet."""
        version = self.version_for(period)
        if version is None:
            return None
        return version.prices[price_numbers(period.day)[period.number - 1] - 1]

    def periods_on(self, day: date) -> list[SettlementPeriod]:
        """Return the day's periods that take the single price."""
        periods = (SettlementPeriod(day, n) for n in range(1, periods_in_day(day) + 1))
        return [period for period in periods if self.applies_to(period)]

    def days(self, today: date) -> list[date]:
        """Return the days on which the single price applies, to tomorrow if no end is known."""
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
    """Return the approved prices, else the Panel's choice, else the default method's latest."""
    prices = list(event.single_prices.order_by("approval_number", "created_at"))
    approved = [price for price in prices if price.is_approved]
    versions = _as_corrected(approved) or _provisional(prices)
    directed = event.directions.filter(kind=Direction.Kind.SINGLE_PRICE)
    return EventPrices(event, versions, [] if event.is_black_start else list(directed))


def approved_prices(event: Event) -> EventPrices:
    """Return `event_prices` without any provisional price, for public pages."""
    prices = event_prices(event)
    return prices if prices.approved else replace(prices, versions=[])


def get_correctable(price_id: UUID) -> SinglePrice:
    """Return the price, or raise `Refused` unless it is approved and has not been corrected."""
    price = SinglePrice.objects.get(pk=price_id)
    if not price.is_approved or price.corrected_by:
        raise Refused("Only an approved price that is still in force can be corrected.")
    return price


def _as_corrected(approved: Sequence[SinglePrice]) -> list[SinglePrice]:
    """Put each correction in the place of the price that it corrects, ahead of later revisions."""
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
