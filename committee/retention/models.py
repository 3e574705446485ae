from django.conf import settings
from django.db import models

from p232site.market.models import Event


class Keeping(models.Model):
    """The retention state of an event's evidence: on hold, awaiting destruction or destroyed."""

    event = models.OneToOneField(Event, models.CASCADE, primary_key=True, related_name="keeping")
    held_because = models.TextField(blank=True)
    asked_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    destroyed_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Keeping the evidence for {self.event}"
