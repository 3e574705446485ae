from django.conf import settings
from django.db import models

from p232site.core.fields import FactorField, PriceField, VolumeField
from p232site.core.london import format_date
from pricing.reference.readers.reading import Kind

KINDS = [(kind.value, kind.label) for kind in Kind]


class Load(models.Model):
    """A file that changed the reference data: the source of every figure that it brought."""

    kind = models.CharField("data", max_length=20, choices=KINDS)
    name = models.CharField("source", max_length=255)
    indicative = models.BooleanField(help_text="From Insights, so not always the settled figures.")
    added = models.PositiveIntegerField()
    revised = models.PositiveIntegerField()
    loaded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    loaded_at = models.DateTimeField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.name}, loaded {format_date(self.loaded_at)}"


class Revision(models.Model):
    """What a figure was before a later file changed it, and where each came from (PRICE-7)."""

    item = models.CharField(max_length=100)
    before = models.TextField()
    after = models.TextField()
    earlier_load = models.ForeignKey(Load, models.PROTECT, null=True, related_name="+")
    load = models.ForeignKey(Load, models.PROTECT, related_name="revisions")

    class Meta:
        ordering = ["-load_id", "id"]

    def __str__(self) -> str:
        return f"{self.item}: {self.before} to {self.after}"


class Figure(models.Model):
    # A load is never deleted, and checking so for every row would triple the time to insert them.
    load = models.ForeignKey(
        Load, models.PROTECT, db_constraint=False, db_index=False, related_name="+"
    )

    class Meta:
        abstract = True


class SystemPrice(Figure):
    day = models.DateField("Settlement Date")
    period = models.PositiveSmallIntegerField("Settlement Period")
    sell = PriceField("System Sell Price (£/MWh)")
    buy = PriceField("System Buy Price (£/MWh)")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["day", "period"], name="one_system_price")]

    def __str__(self) -> str:
        return Kind.PRICES.item((self.day, self.period))


class MarketIndex(Figure):
    day = models.DateField("Settlement Date")
    period = models.PositiveSmallIntegerField("Settlement Period")
    provider = models.CharField(max_length=30, blank=True)
    price = PriceField("Market Index Price (£/MWh)")
    volume = VolumeField("Market Index Volume (MWh)")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["day", "period", "provider"], name="one_market_index")
        ]

    def __str__(self) -> str:
        return Kind.MARKET_INDEX.item((self.day, self.period, self.provider))


class BankRate(Figure):
    day = models.DateField("date changed", unique=True)
    percent = FactorField("rate (%)")

    def __str__(self) -> str:
        return format_date(self.day)


class RetailPrices(Figure):
    day = models.DateField("month", unique=True)
    index = FactorField("RPI")

    def __str__(self) -> str:
        return Kind.RPI.item((self.day,))


class BankHoliday(Figure):
    """As published. Where that differs from the built-in list, the calendar gets an override."""

    day = models.DateField("date", unique=True)
    name = models.CharField("bank holiday", max_length=150)
    is_kept = models.BooleanField("kept")

    def __str__(self) -> str:
        return self.name


class PaymentDate(Figure):
    day = models.DateField("Settlement Date", unique=True)
    paid_on = models.DateField("Initial Payment Date")

    def __str__(self) -> str:
        return format_date(self.day)
