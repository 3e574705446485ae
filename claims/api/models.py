from datetime import datetime

from django.conf import settings
from django.db import models
from django.db.models import Exists, F, OuterRef

from p232site.accounts.models import Membership, PartyRole
from p232site.core.models import Record
from p232site.market.models import Party


class TokenQuerySet(models.QuerySet["Token"]):
    def working(self, now: datetime) -> "TokenQuerySet":
        """Return live tokens. One stops when its maker is signed out or can no longer sign."""
        signs = Membership.objects.filter(
            user=OuterRef("created_by"), party=OuterRef("party"), role=PartyRole.SIGNATORY
        )
        return self.filter(
            Exists(signs), created_by__is_active=True, revoked_at=None, expires_at__gt=now
        ).exclude(created_by__signed_out_at__gt=F("created_at"))


class Token(Record):
    """A Party's key to the API. Only its hash is kept."""

    party = models.ForeignKey(Party, models.PROTECT, related_name="+")
    name = models.CharField(max_length=100)
    sha256 = models.CharField(max_length=64, unique=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)

    objects = TokenQuerySet.as_manager()

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name


class Write(models.Model):
    """A completed API write, kept so that a retry with the same key does not repeat it."""

    token = models.ForeignKey(Token, models.PROTECT, related_name="writes")
    key = models.CharField(max_length=200)
    fingerprint = models.CharField(max_length=64)
    result = models.CharField(max_length=100, help_text="The ID of what it made or changed.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["token", "key"], name="one_write_a_key")]

    def __str__(self) -> str:
        return self.key
