"""The reference data that has been loaded. Each span of days includes its last."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from p232site.core.periods import SettlementPeriod
from pricing.reference.models import (
    BankRate,
    Load,
    MarketIndex,
    PaymentDate,
    RetailPrices,
    SystemPrice,
)
from pricing.reference.readers.market import weighted_prices


class StoredPrice(NamedTuple):
    sell: Decimal
    buy: Decimal
    source: str


def stored_prices(first_day: date, last_day: date) -> dict[SettlementPeriod, StoredPrice]:
    prices = SystemPrice.objects.filter(day__range=(first_day, last_day))
    rows = list(prices.values_list("day", "period", "sell", "buy", "load_id"))
    sources = {pk: str(load) for pk, load in Load.objects.in_bulk({r[-1] for r in rows}).items()}
    return {
        SettlementPeriod(day, number): StoredPrice(sell, buy, sources[load])
        for day, number, sell, buy, load in rows
    }


def market_index_prices(first_day: date, last_day: date) -> dict[SettlementPeriod, Fraction]:
    rows = MarketIndex.objects.filter(day__range=(first_day, last_day))
    return weighted_prices(rows.values_list("day", "period", "price", "volume"))


def bank_rates() -> list[tuple[date, Decimal]]:
    """Return each change of Bank Rate as its date and rate in per cent, earliest first."""
    return list(BankRate.objects.order_by("day").values_list("day", "percent"))


def rpi() -> dict[date, Decimal]:
    """Return the Retail Prices Index, keyed by the first day of each month."""
    return dict(RetailPrices.objects.values_list("day", "index"))


def initial_payment_dates(days: Iterable[date]) -> dict[date, date]:
    """Map each Settlement Day that the Payment Calendar covers to its payment date (MONEY-6)."""
    return dict(PaymentDate.objects.filter(day__in=set(days)).values_list("day", "paid_on"))
