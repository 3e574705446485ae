from datetime import datetime

from django.conf import settings
from django.db import models
from django.db.models import Q

from p232site.accounts.models import User


class ClaimAccessQuerySet(models.QuerySet["ClaimAccess"]):
    def held_by(self, user: User, now: datetime) -> "ClaimAccessQuerySet":
        return self.filter(Q(ends_at=None) | Q(ends_at__gt=now), user=user, starts_at__lte=now)


class ClaimAccess(models.Model):
    """A member's or expert's access to a claim. `committee` writes these and keeps the reasons."""

    claim = models.ForeignKey("claims.Claim", models.PROTECT, related_name="access")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="claim_access")
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField(null=True, help_text="When the appointment behind it ends.")

    objects = ClaimAccessQuerySet.as_manager()

    class Meta:
        # This covers all that `visible_to` reads, since counting a list checks every claim.
        indexes = [models.Index(fields=["user", "claim", "starts_at", "ends_at"])]

    def __str__(self) -> str:
        return f"{self.user} sees {self.claim}"
