from decimal import Decimal

from django.db import models

from p232site.core.fields import FactorField, MoneyField, VolumeField
from p232site.market.models import BMUnit

ZERO = Decimal(0)


class Schedule(models.Model):
    """Costs and volumes by BM Unit and Settlement Period, as claimed or as allowed.

    Its totals are stored, so that no page has to read a large schedule's lines.
    """

    line_count = models.PositiveIntegerField(default=0)
    avoidable_cost = MoneyField(default=ZERO, help_text="A, over all lines.")
    volume_value = MoneyField(default=ZERO, help_text="B, over all lines.")
    provisional = models.BooleanField(default=False, help_text="B rests on no approved price.")

    def __str__(self) -> str:
        return f"Schedule of {self.line_count} lines"

    @property
    def net(self) -> Decimal:
        return self.avoidable_cost - self.volume_value


class ScheduleLine(models.Model):
    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="lines", db_index=False)
    bm_unit = models.ForeignKey(BMUnit, models.PROTECT, related_name="+", db_index=False)
    day = models.DateField()
    period = models.PositiveSmallIntegerField()
    fuel = MoneyField()
    electricity = MoneyField()
    standby = MoneyField()
    lost_revenue = MoneyField()
    other = MoneyField()
    savings = MoneyField(help_text="Counts against the other headings.")
    volume_mwh = VolumeField()
    tlm = FactorField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["schedule", "bm_unit", "day", "period"], name="one_line_a_unit_and_period"
            )
        ]

    def __str__(self) -> str:
        return f"{self.bm_unit}, {self.day} period {self.period}"
