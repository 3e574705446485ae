from django.db import models

from claims.models import Claim, Outcome
from claims.schedules.models import Schedule
from committee.casework.models import SettlementRun
from p232site.core.fields import MoneyField
from p232site.core.models import Record


class Decision(Record):
    """A determination or a ruling of invalidity, with its own copy of all that it rested on."""

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="decisions")
    outcome = models.OneToOneField(Outcome, models.PROTECT, related_name="decision")
    committee_name = models.CharField(max_length=200)
    decided_at = models.DateTimeField()
    reasons = models.TextField()
    findings = models.JSONField(null=True, help_text="As voted on. Empty if it was ruled invalid.")
    allowed = MoneyField(null=True, help_text="Before the zero floor and any earlier awards.")
    schedule = models.OneToOneField(
        Schedule, models.PROTECT, null=True, related_name="decision", help_text="With its prices."
    )
    settlement_run = models.CharField(max_length=2, choices=SettlementRun, blank=True)

    class Meta:
        ordering = ["decided_at"]

    def __str__(self) -> str:
        return f"Decision on {self.claim}"
