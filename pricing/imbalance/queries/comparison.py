"""Methods compared for the Panel, as in the consultation's Appendix 5. Nothing is saved."""

from dataclasses import dataclass
from decimal import Decimal
from statistics import mean

from p232site.core.amounts import round_price
from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod
from p232site.market.models import Event
from pricing.imbalance.models import SinglePrice
from pricing.imbalance.queries.days_used import excluded_before
from pricing.reference.queries.figures import market_index_prices, stored_prices
from pricing.rules import single_price as rules
from pricing.rules.single_price import DEFAULT_METHOD, Average, Method

# This many methods and the two reference lines use up all of a chart's colours.
MOST_METHODS = 5

_USUAL_METHODS = [DEFAULT_METHOD, Method(Average.MEDIAN), Method(Average.TRIMMED), Method(days=90)]


@dataclass(frozen=True)
class Line:
    """A line of 48 prices on the chart: a saved price, an unsaved method or a reference price."""

    name: str
    prices: list[Decimal]
    key: str = ""
    saved: SinglePrice | None = None
    method: Method | None = None

    @property
    def lowest(self) -> Decimal:
        return min(self.prices)

    @property
    def highest(self) -> Decimal:
        return max(self.prices)

    @property
    def average(self) -> Decimal:
        return round_price(mean(self.prices))


class Comparison:
    """The lines to compare for an event. `notes` collects what could not be drawn, and why."""

    def __init__(self, event: Event) -> None:
        self.event = event
        self.excluded = excluded_before(event)
        self.notes: list[str] = []

    def methods(self) -> list[Line]:
        """Return the saved prices, latest first, then the usual methods not among them."""
        saved = list(self.event.single_prices.all())
        lines = [
            Line(_name_among(saved, price), price.prices, price.pk.hex, saved=price)
            for price in reversed(saved)
        ]
        for method in _USUAL_METHODS:
            if all(price.method != method for price in saved):
                try:
                    lines.append(self._work_out(method))
                except Refused as refusal:
                    self.notes.append(f"{method} cannot be worked out. {refusal}")
        return lines

    def market_index(self) -> Line | None:
        """Return the mean Market Index Price over the default method's days, skipping gaps."""
        window = self._window(DEFAULT_METHOD)
        index = market_index_prices(*rules.span_of(window))
        wanted = [[SettlementPeriod(day, n) for day in days] for n, days in window.items()]
        found = [[index[at] for at in periods if at in index] for periods in wanted]
        if not all(found):
            self.notes.append("The Market Index Price is not loaded for the days before the event.")
            return None
        if missing := sum(map(len, wanted)) - sum(map(len, found)):
            self.notes.append(
                f"The Market Index line leaves out periods with no price: {missing:,}."
            )
        return Line("Market Index Price", [round_price(mean(prices)) for prices in found])

    def by_default(self) -> list[Decimal] | None:
        """Return the default method's prices, or None if its system prices are not all loaded."""
        try:
            return self._work_out(DEFAULT_METHOD).prices
        except Refused:
            return None

    def _work_out(self, method: Method) -> Line:
        window = self._window(method)
        samples = rules.take_samples(window, stored_prices(*rules.span_of(window)))
        prices = [rules.single_price(each, method) for each in samples]
        return Line(str(method), prices, f"{method.average}-{method.days}", method=method)

    def _window(self, method: Method) -> rules.Window:
        return rules.choose_days(self.event.first_day, method.days, self.excluded)


def _name_among(saved: list[SinglePrice], price: SinglePrice) -> str:
    namesakes = [other for other in saved if other.method == price.method]
    return f"{price} (no. {namesakes.index(price) + 1})" if len(namesakes) > 1 else str(price)
