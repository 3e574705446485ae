from decimal import Decimal
from fractions import Fraction
from uuid import UUID

from django.conf import settings
from django.db import models

from claims.schedules.rules import packing
from claims.schedules.rules.lines import HEADINGS, Line, ValuedLine
from claims.schedules.rules.rates import Rates
from p232site.core.amounts import ZERO, round_money
from p232site.core.fields import MoneyField, PriceField, VolumeField
from p232site.core.models import Record
from p232site.core.periods import SettlementPeriod
from p232site.market.models import BMUnit, Event, Party
from pricing.rules.compensation import amount_due

_UNITS_SHOWN = 10


class Figures(models.Model):
    """The totals of a set of lines: each cost heading, the volume and its value (B)."""

    fuel = MoneyField(default=ZERO)
    electricity = MoneyField(default=ZERO)
    standby = MoneyField(default=ZERO)
    lost_revenue = MoneyField(default=ZERO)
    other = MoneyField(default=ZERO)
    savings = MoneyField(default=ZERO, help_text="Counts against the other headings.")
    volume_mwh = VolumeField(default=ZERO)
    volume_value = MoneyField(default=ZERO, help_text="B.")
    line_count = models.PositiveIntegerField(default=0)

    class Meta:
        abstract = True

    @property
    def headings(self) -> list[tuple[str, Decimal]]:
        """Each heading's label and amount, with savings negative so that they add up to A."""
        return [
            (label, -self.savings if name == "savings" else getattr(self, name))
            for name, label, _ in HEADINGS
        ]

    @property
    def avoidable_cost(self) -> Decimal:
        return sum((amount for _, amount in self.headings), ZERO)

    @property
    def net(self) -> Decimal:
        return self.avoidable_cost - self.volume_value

    @property
    def cost_per_mwh(self) -> Decimal | None:
        """Avoidable Costs for each MWh of the change in volume, whether that is up or down."""
        volume = Fraction(abs(self.volume_mwh))
        return round_money(Fraction(self.avoidable_cost) / volume) if volume else None


class SettlementData(Record):
    """One unchangeable upload of settlement data. The latest of each kind replaces the rest."""

    class Kind(models.TextChoices):
        LOSS_MULTIPLIERS = "loss-multipliers", "Loss multipliers"
        POSITIONS = "positions", "Account positions"

    event = models.ForeignKey(Event, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind)
    number = models.PositiveIntegerField(help_text="Counts the uploads of this kind.")
    settlement_run = models.CharField(max_length=2)
    file_name = models.CharField(max_length=255)
    rows = models.JSONField(help_text="BM Unit ID, date and period, then the figures as text.")
    loaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    loaded_at = models.DateTimeField()

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} from {self.file_name}"

    @classmethod
    def latest_for(cls, event_id: UUID) -> dict[str, "SettlementData"]:
        """Return the latest upload of each kind, by kind. Its `rows` load only when read."""
        return {data.kind: data for data in cls.objects.filter(event=event_id).defer("rows")}


class Schedule(Figures):
    """Costs and volumes by BM Unit and Settlement Period, as claimed or as allowed.

    Its totals are stored, so that no page has to read a large schedule's lines.
    """

    event = models.ForeignKey(Event, models.PROTECT, related_name="+")
    party = models.ForeignKey(Party, models.PROTECT, related_name="+")
    for_committee = models.BooleanField(
        default=False, help_text="Valued on settlement data that the Lead Party may not see."
    )
    determined_at = models.DateTimeField(null=True, help_text="Once set, nothing here changes.")
    stale = models.BooleanField(default=False, help_text="Prices or instructions have moved.")
    # These three record the data behind a committee schedule's B outside a suspension (MONEY-3).
    loss_multipliers = models.ForeignKey(
        SettlementData, models.PROTECT, null=True, related_name="+"
    )
    positions = models.ForeignKey(SettlementData, models.PROTECT, null=True, related_name="+")
    earlier = models.ManyToManyField("self", symmetrical=False, related_name="+")

    unit_count = models.PositiveIntegerField(default=0)
    digest = models.CharField(max_length=64, help_text="SHA-256 of the costs and volumes.")
    awaiting = models.JSONField(default=list, help_text="Why B is provisional, in sentences.")
    problems = models.JSONField(default=list, help_text="What stops it being signed.")
    estimated = models.BooleanField(
        default=False, help_text="B outside a suspension rests on the claimant's own estimates."
    )
    rates = models.JSONField(
        default=dict, help_text="For each BM Unit, the rates still in force, as text (VOLUME-4)."
    )

    def __str__(self) -> str:
        return f"Schedule of {self.line_count} lines"

    @property
    def amount(self) -> Decimal:
        return amount_due(self.net)

    @property
    def provisional(self) -> bool:
        return bool(self.awaiting)

    @property
    def settlement_runs(self) -> set[str]:
        """The Settlement Runs that its loss multipliers and positions came from."""
        used = SettlementData.objects.filter(pk__in=[self.loss_multipliers_id, self.positions_id])
        return set(used.values_list("settlement_run", flat=True))

    def rates_of(self, bm_unit: str) -> Rates:
        return {heading: Decimal(rate) for heading, rate in self.rates.get(bm_unit, {}).items()}

    def first_units(self) -> list["UnitTotal"]:
        """Return the totals of the first few units, for a summary."""
        return list(self.units.all()[:_UNITS_SHOWN])


class UnitLines(models.Model):
    """One BM Unit's lines, in the form that `packing` gives them."""

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="unit_lines")
    code = models.CharField(max_length=30)
    figures = models.TextField(help_text="Each period's costs and volume.")
    values = models.TextField(help_text="Each period's loss multiplier, if any, and B.")

    def __str__(self) -> str:
        return self.code

    def lines(self) -> list[Line]:
        return packing.unpack_lines(self.code, self.figures)

    def valued_lines(self) -> list[ValuedLine]:
        return list(map(ValuedLine, self.lines(), *packing.unpack_values(self.values)))


class UnitTotal(Figures):
    """One BM Unit's totals. Every unit that was instructed or has lines has a row."""

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="units", db_index=False)
    bm_unit = models.ForeignKey(BMUnit, models.PROTECT, related_name="+")
    code = models.CharField(max_length=30, help_text="The unit's ID, here to be sorted by.")
    missing_count = models.PositiveIntegerField(default=0, help_text="Instructed, with no line.")
    surplus_count = models.PositiveIntegerField(default=0, help_text="Lines not instructed.")
    largest_volume_mwh = VolumeField(default=ZERO, help_text="In any one period, either way.")
    digest = models.CharField(max_length=64)

    class Meta:
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(fields=["schedule", "code"], name="one_total_a_unit")
        ]

    def __str__(self) -> str:
        return self.code

    @property
    def instructed_count(self) -> int:
        return self.line_count + self.missing_count - self.surplus_count


class PeriodTotal(Figures):
    """One Settlement Period's totals over all units, with the prices used to value them."""

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="periods")
    day = models.DateField()
    period = models.PositiveSmallIntegerField()
    suspended = models.BooleanField()
    sell_price = PriceField(null=True)
    buy_price = PriceField(null=True)

    class Meta:
        ordering = ["day", "period"]

    def __str__(self) -> str:
        return str(SettlementPeriod(self.day, self.period))
