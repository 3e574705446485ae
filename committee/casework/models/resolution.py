from django.conf import settings
from django.db import models

from claims.models import Claim
from committee.casework.models.assessment import Adjustment
from p232site.core.fields import MoneyField
from p232site.core.models import Record


class Resolution(Record):
    """A warning that a finding cured or a member accepted (COMMITTEE-12). No Party sees it."""

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="resolutions")
    topic = models.CharField(max_length=100)
    bm_unit = models.CharField(max_length=100, blank=True)
    sentence = models.TextField(help_text="The warning as it read at the time.")
    at_stake = MoneyField(null=True)
    key = models.CharField(max_length=16, help_text="A digest of the warning's figures.")
    compared_with = models.JSONField(
        default=list, help_text="References of the claims that a reader must be allowed to see."
    )
    finding = models.ForeignKey(
        Adjustment, models.CASCADE, null=True, related_name="cures", help_text="If it was cured."
    )
    note = models.TextField(blank=True, help_text="Why it was accepted.")
    facts_seen = models.JSONField(default=dict, help_text="Digests of the facts it was made on.")
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    made_at = models.DateTimeField()
    position = models.PositiveIntegerField()

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return f"Resolved warning on {self.claim}"
