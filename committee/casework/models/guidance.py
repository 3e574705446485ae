from django.conf import settings
from django.db import models
from django.db.models import Q

from claims.models import Claim
from committee.casework.models.headings import ALL_HEADINGS
from p232site.core.models import Record
from p232site.market.models import Event


class GuidanceQuerySet(models.QuerySet["Guidance"]):
    def bearing_on(self, claim: Claim) -> "GuidanceQuerySet":
        """Filter to guidance in force on the claim's event or its series (COMMITTEE-7)."""
        in_series = Q(claim__party=claim.party_id, claim__direction=claim.direction_id)
        return self.filter(Q(claim=None) | in_series, event=claim.event_id, withdrawn_at=None)


class Guidance(Record):
    """What the Authority has said about one claim, or about all of an event's (G2.2.2, G5.7)."""

    class Kind(models.TextChoices):
        GUIDANCE = "guidance", "Guidance"
        EXCLUSION = "exclusion", "Direction to exclude costs"

    event = models.ForeignKey(Event, models.PROTECT, related_name="guidance")
    claim = models.ForeignKey(Claim, models.PROTECT, null=True, related_name="guidance")
    kind = models.CharField(max_length=10, choices=Kind)
    heading = models.CharField(max_length=30, blank=True, help_text="One that is excluded whole.")
    reference = models.CharField(max_length=100)
    text = models.TextField()
    given_on = models.DateField()
    recorded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField()
    withdrawn_at = models.DateTimeField(null=True)

    objects = GuidanceQuerySet.as_manager()

    class Meta:
        ordering = ["recorded_at"]
        verbose_name_plural = "guidance"

    def __str__(self) -> str:
        return self.reference

    @property
    def heading_label(self) -> str:
        return ALL_HEADINGS[self.heading]
