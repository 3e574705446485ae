from django.conf import settings
from django.db import models

from p232site.core.fields import MoneyField
from p232site.core.models import Record
from p232site.files.models import StoredFile


class AppealQuerySet(models.QuerySet["Appeal"]):
    def pending(self) -> "AppealQuerySet":
        """Return undecided appeals. Replacing a claim ends its appeal, which could not succeed."""
        return self.filter(decided_at=None, claim__replaced_by=None)


class Appeal(Record):
    """A Lead Party's request that the Panel reopen a decided claim (CLAIM-10)."""

    claim = models.ForeignKey("claims.Claim", models.PROTECT, related_name="appeals")
    grounds = models.TextField()
    amount_sought = MoneyField(help_text="No more than was first sought.")
    files = models.ManyToManyField(StoredFile, related_name="+", help_text="The new evidence.")
    signed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    made_at = models.DateTimeField()

    decided_at = models.DateTimeField(null=True)
    reopened = models.BooleanField(default=False)
    decision_reasons = models.TextField(blank=True, help_text="The Party reads these.")

    objects = AppealQuerySet.as_manager()

    class Meta:
        ordering = ["made_at"]

    def __str__(self) -> str:
        return f"Appeal on {self.claim}"
