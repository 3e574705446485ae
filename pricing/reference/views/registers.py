"""A list for each kind of reference data, and for the history of loading it."""

from decimal import Decimal
from typing import Any

from django.contrib import admin

from p232site.console.registers import Register
from pricing.reference import models
from pricing.reference.readers import Kind


def _trimmed(value: Decimal, *, places: int) -> Decimal:
    """Round a value to `places`, unless that would hide a digit."""
    return short if (short := round(value, places)) == value else value.normalize()


class _Reference(Register[Any]):
    change_list_template = "reference/register.html"
    has_bmrs_data = False


class _Figures(_Reference):
    ordering = ["-day"]
    list_select_related = ["load"]

    @admin.display(description="Source")
    def source(self, figure: models.Figure) -> str:
        return str(figure.load)


class SystemPrices(_Figures):
    title = Kind.PRICES.label
    list_display = ["day", "period", "sell", "buy", "source"]
    ordering = ["-day", "-period"]
    search_fields = ["day__startswith"]
    search_help_text = "by date, like 2026-03-27 or 2026-03"
    has_bmrs_data = True


class MarketIndex(SystemPrices):
    title = Kind.MARKET_INDEX.label
    list_display = ["day", "period", "provider", "price", "volume", "source"]


class MeteredVolumes(SystemPrices):
    title = Kind.METERED_VOLUMES.label
    list_display = ["bm_unit", "day", "period", "volume", "run", "source"]
    search_fields = ["bm_unit__istartswith", "day__startswith"]
    search_help_text = "by BM Unit, or by date like 2026-03-27"


class NotifiedVolumes(MeteredVolumes):
    title = Kind.NOTIFICATIONS.label
    list_display = ["bm_unit", "day", "period", "volume", "source"]


class BankRates(_Figures):
    title = Kind.BANK_RATE.label
    list_display = ["day", "rate", "source"]

    @admin.display(description="Rate (%)", ordering="percent")
    def rate(self, change: models.BankRate) -> Decimal:
        return _trimmed(change.percent, places=2)


class RetailPrices(_Figures):
    title = Kind.RPI.label
    list_display = ["day", "rpi", "source"]

    @admin.display(description="RPI", ordering="index")
    def rpi(self, month: models.RetailPrices) -> Decimal:
        return _trimmed(month.index, places=1)


class BankHolidays(_Figures):
    title = Kind.BANK_HOLIDAYS.label
    list_display = ["day", "name", "is_kept", "source"]


class PaymentDates(_Figures):
    title = Kind.PAYMENT_CALENDAR.label
    list_display = ["day", "paid_on", "source"]


class Loads(_Reference):
    title = "What has been loaded"
    list_display = ["loaded_at", "kind", "name", "added", "revised", "loaded_by"]
    list_filter = ["kind"]
    list_select_related = ["loaded_by"]


class Revisions(_Reference):
    title = "Revised figures"
    list_display = ["item", "before", "earlier_load", "after", "load"]
    list_select_related = ["earlier_load", "load"]
    search_fields = ["item"]
    search_help_text = "by day or BM Unit"
    has_bmrs_data = True


FIGURE_REGISTERS = {
    Kind.PRICES: SystemPrices,
    Kind.MARKET_INDEX: MarketIndex,
    Kind.BANK_RATE: BankRates,
    Kind.RPI: RetailPrices,
    Kind.BANK_HOLIDAYS: BankHolidays,
    Kind.PAYMENT_CALENDAR: PaymentDates,
    Kind.METERED_VOLUMES: MeteredVolumes,
    Kind.NOTIFICATIONS: NotifiedVolumes,
}
