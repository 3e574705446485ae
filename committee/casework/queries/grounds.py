"""What a determined schedule would come to if its single price has since been corrected."""

from collections.abc import Iterator
from decimal import Decimal

from claims.rules.checks import Check
from claims.schedules.models import Schedule
from claims.schedules.queries.contents import Contents
from claims.schedules.queries.imbalance_cashflow import Settlement
from claims.schedules.queries.volume_value import Valuation
from committee.casework.rules.checks import price_corrected
from p232site.core.periods import SettlementPeriod
from pricing.imbalance.queries.in_force import EventPrices, event_prices
from pricing.rules.compensation import amount_due


def award_at_corrected_price(
    schedule: Schedule, contents: Contents, prices: EventPrices
) -> Decimal | None:
    """Return None unless the single price or the suspension has been corrected since the award.

    The system prices and settlement data stay as the award had them (MONEY-9).
    """
    terms = contents.terms(schedule)
    kept = {
        period: then
        for period, then in terms.items()
        if prices.price(SettlementPeriod(*period)) == (then.sell_price if then.suspended else None)
    }
    if kept == terms:
        return None
    lines = [each.line for each in contents.valued_lines(schedule)]
    _, values = Valuation(prices.event, Settlement.kept_by(schedule), kept).value(lines)
    return amount_due(schedule.avoidable_cost - sum(values))


def price_moved(schedule: Schedule) -> Iterator[Check]:
    prices = event_prices(schedule.event)
    return price_corrected(
        schedule.amount, award_at_corrected_price(schedule, Contents([schedule]), prices)
    )
