from django.conf import settings
from django.db import models

from claims.models import Claim
from claims.schedules.models import Schedule
from committee.casework.rules.adjustments import Verdict
from p232site.core.amounts import ZERO
from p232site.core.fields import MoneyField, VolumeField
from p232site.core.models import Record
from p232site.core.periods import SettlementPeriod
from p232site.market.models import BMUnit


class SettlementRun(models.TextChoices):
    II = "II", "Interim Information (II)"
    SF = "SF", "Initial Settlement (SF)"
    R1 = "R1", "First Reconciliation (R1)"
    R2 = "R2", "Second Reconciliation (R2)"
    R3 = "R3", "Third Reconciliation (R3)"
    RF = "RF", "Final Reconciliation (RF)"
    DF = "DF", "Post-Final Settlement (DF)"


# A determination never rests on Interim Information (G1.2.1(a)).
FINAL_ENOUGH = [choice for choice in SettlementRun.choices if choice[0] != SettlementRun.II]


class Assessment(models.Model):
    """What the committee proposes to allow on a claim, and why. Its text goes into the notice."""

    claim = models.OneToOneField(Claim, models.PROTECT, primary_key=True, related_name="assessment")
    schedule = models.OneToOneField(
        Schedule, models.PROTECT, null=True, related_name="+", help_text="Black Start, as allowed."
    )
    costs = models.JSONField(default=dict, help_text="Fuel Security, as allowed, by heading.")
    basis = models.CharField(
        max_length=64, blank=True, help_text="Of the instructions and earlier findings behind it."
    )
    workings = models.JSONField(
        default=dict, help_text="What those did to the figures, beside its own adjustments."
    )
    reasons = models.TextField(blank=True)
    above_claim = models.TextField(blank=True, help_text="Why more is allowed than was claimed.")
    above_claim_up_to = MoneyField(null=True, help_text="What was allowed when that was written.")
    recover_excess = models.TextField(blank=True, help_text="Why earlier awards are recovered.")
    recover_up_to = MoneyField(null=True, help_text="The excess when that was written.")
    other_changes = models.TextField(blank=True, help_text="In the units' operation (G3.3.4(c)).")
    regard_to_guidance = models.TextField(blank=True, help_text="The Authority's (G2.2.2, G5.7).")
    settlement_run = models.CharField(max_length=2, choices=SettlementRun, blank=True)
    wording_revision = models.PositiveIntegerField(default=0)
    worded_at = models.DateTimeField(null=True)
    is_standard = models.BooleanField(
        default=False, help_text="The reasons were written for many claims allowed as claimed."
    )
    facts_seen = models.JSONField(default=dict, help_text="Digests of what the reasons saw.")

    def __str__(self) -> str:
        return f"Assessment of {self.claim}"

    @property
    def is_worked_out(self) -> bool:
        return bool(self.schedule_id or self.costs)


class Adjustment(Record):
    """A stored finding: one step from what was claimed to what is allowed, applied in order."""

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="adjustments")
    position = models.PositiveIntegerField()
    verdict = models.CharField(max_length=10, choices=[(v.value, v.name) for v in Verdict])
    subject = models.CharField(max_length=30, help_text="A heading, the volume, or a group.")
    bm_unit = models.ForeignKey(BMUnit, models.PROTECT, null=True, related_name="+")
    starts_at = models.DateTimeField(null=True, help_text="The start of its first period.")
    ends_at = models.DateTimeField(null=True, help_text="The end of its last period.")
    total = VolumeField(null=True, help_text="What it adjusts the subject to, in pounds or MWh.")
    rate = MoneyField(null=True, help_text="The cap per MWh that gave that total, if one did.")
    revised = models.OneToOneField(
        Schedule, models.PROTECT, null=True, related_name="+", help_text="The lines uploaded."
    )
    left_out = models.JSONField(
        default=list, help_text="Lines that had no instruction, and so no share of its total."
    )
    lifts = models.ForeignKey(
        "self", models.CASCADE, null=True, related_name="+", help_text="One on an earlier claim."
    )
    question = models.CharField(max_length=64, blank=True, help_text="The key of one it answers.")
    reading = models.CharField(max_length=12, blank=True, help_text="The answer, if not a total.")
    figure_before = MoneyField(null=True, help_text="What it acted on when made, on a /02.")
    facts_seen = models.JSONField(default=dict, help_text="Digests of the facts it was made on.")
    reason = models.TextField()
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    made_at = models.DateTimeField()

    # Each change is measured after the earlier steps, so the steps add up to the whole difference.
    cost_change = MoneyField(default=ZERO)
    volume_change = VolumeField(default=ZERO)

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return f"Finding {self.position}"

    @property
    def first_period(self) -> SettlementPeriod | None:
        return SettlementPeriod.containing(self.starts_at) if self.starts_at else None

    @property
    def last_period(self) -> SettlementPeriod | None:
        return SettlementPeriod.containing(self.ends_at).shifted(-1) if self.ends_at else None
