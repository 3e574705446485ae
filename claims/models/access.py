from datetime import datetime

from django.conf import settings
from django.db import models

from p232site.accounts.models import User


class ClaimAccessQuerySet(models.QuerySet["ClaimAccess"]):
    def held_by(self, user: User, now: datetime) -> "ClaimAccessQuerySet":
        return self.filter(user=user, starts_at__lte=now).exclude(ends_at__lte=now)


class ClaimAccess(models.Model):
    """A member or expert may see a claim. `committee` writes these and keeps the reasons."""

    claim = models.ForeignKey("claims.Claim", models.PROTECT, related_name="access")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="claim_access")
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField(null=True, help_text="When the appointment behind it ends.")

    objects = ClaimAccessQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["user", "claim"])]

    def __str__(self) -> str:
        return f"{self.user} sees {self.claim}"
