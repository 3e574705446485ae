from django.conf import settings
from django.db import models

from claims.models import Claim


class Assignment(models.Model):
    """The person in the secretariat who looks after a claim. It does not restrict access."""

    claim = models.OneToOneField(Claim, models.PROTECT, primary_key=True, related_name="assignment")
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{self.claim} with {self.owner}"


class WarningCount(models.Model):
    """A cached count of a claim's warnings, to keep the queue quick. No action relies on it."""

    claim = models.OneToOneField(
        Claim, models.PROTECT, primary_key=True, related_name="warning_count"
    )
    number = models.PositiveIntegerField()
    topics = models.TextField(blank=True, help_text="Their kinds, with a | on each side of each.")
    counted_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Warnings on {self.claim}"
