from uuid import UUID

from django.conf import settings
from django.db import models
from django.db.models import Q

from claims.models.claim import Claim, State
from p232site.core.models import Record
from p232site.market.models import Direction, Event, Party


class ExtensionRequestQuerySet(models.QuerySet["ExtensionRequest"]):
    def pending(self) -> "ExtensionRequestQuerySet":
        """Return undecided requests, except those whose claim has stopped waiting for evidence."""
        wanted = Q(claim=None) | Q(claim__state=State.EXTENSION_REQUESTED)
        return self.filter(wanted, decided_at=None)


class ExtensionRequest(Record):
    """Form BSCP201/03: more time to claim or, if it names a claim, for that claim's evidence."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="extension_requests")
    party = models.ForeignKey(Party, models.PROTECT, related_name="extension_requests")
    direction = models.ForeignKey(Direction, models.PROTECT, null=True, related_name="+")
    stage = models.CharField(max_length=12, choices=Claim.Stage, default=Claim.Stage.FINAL)
    claim = models.ForeignKey(Claim, models.PROTECT, null=True, related_name="extension_requests")
    until = models.DateField(help_text="The day asked for.")
    reasons = models.TextField()
    signed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    requested_at = models.DateTimeField()

    decided_at = models.DateTimeField(null=True)
    granted_until = models.DateField(null=True, help_text="Empty if it was refused.")
    decision_reasons = models.TextField(blank=True, help_text="The Party reads these.")

    objects = ExtensionRequestQuerySet.as_manager()

    class Meta:
        ordering = ["requested_at"]

    def __str__(self) -> str:
        return f"More time {'for evidence' if self.claim_id else 'to claim'}"


class Extension(Record):
    """A later deadline for claims, asked for or not (G3.3.1A, G5.3.1)."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="extensions")
    party = models.ForeignKey(
        Party, models.PROTECT, null=True, related_name="+", help_text="Empty for all Parties."
    )
    direction = models.ForeignKey(
        Direction, models.PROTECT, null=True, related_name="+", help_text="Empty for them all."
    )
    stage = models.CharField(max_length=12, choices=Claim.Stage, default=Claim.Stage.FINAL)
    until = models.DateField()
    reasons = models.TextField(help_text="Every Party that it covers reads these.")
    unasked = models.BooleanField()
    granted_at = models.DateTimeField()

    class Meta:
        ordering = ["granted_at"]

    def __str__(self) -> str:
        return f"{self.event} extended to {self.until}"

    def covers(self, event_id: UUID, party_id: int, direction_id: UUID | None) -> bool:
        return (
            self.event_id == event_id
            and self.party_id in (None, party_id)
            and self.direction_id in (None, direction_id)
        )


class NotifiedDeadline(models.Model):
    """A deadline that Parties have been given. No correction brings it forward (TIME-2)."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="+")
    stage = models.CharField(max_length=12, choices=Claim.Stage)
    day = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["event", "stage"], name="one_day_a_stage")]

    def __str__(self) -> str:
        return f"{self.event}: {self.day}"
