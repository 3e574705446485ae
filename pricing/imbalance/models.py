from decimal import Decimal
from functools import cached_property

from django.db import models

from p232site.core.fields import FactorField, PriceField
from p232site.core.london import format_date
from p232site.core.models import Record
from p232site.core.periods import describe_numbers
from p232site.market.models import Event
from pricing.rules.single_price import USUAL_TRIM, Average, Method


class SinglePriceQuerySet(models.QuerySet["SinglePrice"]):
    def approved(self) -> "SinglePriceQuerySet":
        """Filter to approved prices, the only public ones, in the order of their approval."""
        return self.filter(status=SinglePrice.Status.APPROVED).order_by("approval_number")


class SinglePrice(Record):
    """A set of 48 prices for an event. Its figures never change: another is made instead."""

    class Status(models.TextChoices):
        CANDIDATE = "candidate", "For the Panel"
        CHOSEN = "chosen", "Awaiting the Authority"
        APPROVED = "approved", "Approved"

    event = models.ForeignKey(Event, models.PROTECT, related_name="single_prices")
    status = models.CharField(max_length=10, choices=Status, default=Status.CANDIDATE)
    created_at = models.DateTimeField()
    written_prices = models.JSONField(help_text="The 48 prices in order, as text.")

    average = models.CharField(max_length=10, blank=True, help_text="Empty for the Panel's table.")
    days = models.PositiveSmallIntegerField(null=True)
    multiplier = FactorField(default=Decimal(1))
    trim_percent = models.PositiveSmallIntegerField(default=USUAL_TRIM)
    first_day = models.DateField(help_text="The event's first day when this was made.")
    left_out = models.JSONField(default=list, help_text="Each day, which periods, and why.")
    explanation = models.TextField(blank=True, help_text="What the Panel's own table rests on.")

    chosen_on = models.DateField(null=True)
    minute_reference = models.CharField(max_length=100, blank=True)
    approved_on = models.DateField(null=True)
    approval_reference = models.CharField(max_length=100, blank=True)
    approval_recorded_at = models.DateTimeField(null=True)
    approval_number = models.PositiveSmallIntegerField(null=True, help_text="From 1 in each event.")
    applies_from = models.DateTimeField(
        null=True, help_text="Where a revision starts. The first approved price covers the event."
    )

    corrects = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        related_name="corrections",
        help_text="The approved price whose place it takes, once approved itself (PRICE-8).",
    )
    correction_reason = models.TextField(
        blank=True, help_text="What was mistyped. Empty if only the days used were wrong."
    )

    objects = SinglePriceQuerySet.as_manager()

    class Meta:
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint(
                fields=["event"], condition=models.Q(status="chosen"), name="one_chosen_price"
            )
        ]

    def __str__(self) -> str:
        return str(self.method or "The Panel's own table")

    @property
    def method(self) -> Method | None:
        if self.days is None:
            return None
        return Method(Average(self.average), self.days, self.multiplier, self.trim_percent)

    @cached_property
    def prices(self) -> list[Decimal]:
        return [Decimal(price) for price in self.written_prices]

    @cached_property
    def corrected_by(self) -> "SinglePrice | None":
        return self.corrections.filter(status=self.Status.APPROVED).first()

    @property
    def what_was_wrong(self) -> str:
        """For a correction, the fault in the price that it corrects."""
        return self.correction_reason or "It was worked out from the wrong days."

    @property
    def is_approved(self) -> bool:
        return self.status == self.Status.APPROVED


class PriceInput(models.Model):
    """A copy of one system price behind a single price, as Elexon revises its history (PRICE-7)."""

    single_price = models.ForeignKey(
        SinglePrice, models.CASCADE, related_name="inputs", db_index=False
    )
    period = models.PositiveSmallIntegerField()
    day = models.DateField()
    sell = PriceField()
    buy = PriceField()
    source = models.CharField(max_length=400)

    class Meta:
        ordering = ["period", "-day"]
        constraints = [
            models.UniqueConstraint(
                fields=["single_price", "period", "day"], name="one_input_a_period"
            )
        ]

    def __str__(self) -> str:
        return f"{self.day} period {self.period}"


class Exclusion(Record):
    """Periods that the System Operator says must be left out of every price (REQ 1.2)."""

    day = models.DateField()
    first_period = models.PositiveSmallIntegerField()
    last_period = models.PositiveSmallIntegerField()
    reason = models.CharField(max_length=300)

    class Meta:
        ordering = ["-day", "first_period", "last_period"]
        constraints = [
            models.UniqueConstraint(
                fields=["day", "first_period", "last_period"], name="one_exclusion_a_span"
            )
        ]

    def __str__(self) -> str:
        return f"{format_date(self.day)}, {self.extent.lower()}"

    @property
    def numbers(self) -> range:
        return range(self.first_period, self.last_period + 1)

    @property
    def extent(self) -> str:
        return describe_numbers(self.day, self.numbers)
