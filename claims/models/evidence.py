from decimal import Decimal

from django.conf import settings
from django.db import models

from p232site.core.models import Record
from p232site.files.models import StoredFile


class Evidence(Record):
    class Kind(models.TextChoices):
        SUPPORTING = "supporting", "Supporting evidence"
        DIRECTORS_STATEMENT = "directors_statement", "Director’s statement"
        LATER = "later", "Supplied after lodging"

    kind = models.CharField(max_length=20, choices=Kind, default=Kind.SUPPORTING)
    claim = models.ForeignKey("claims.Claim", models.PROTECT, related_name="evidence")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    description = models.CharField(max_length=300)
    supports = models.JSONField(
        default=dict, help_text="Each heading that it supports, with an amount as text or null."
    )
    added_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    added_at = models.DateTimeField()

    class Meta:
        ordering = ["added_at", "id"]

    def __str__(self) -> str:
        return self.description

    @property
    def amounts(self) -> dict[str, Decimal | None]:
        """The headings that the file supports, each with the amount if the Party gave one."""
        return {name: Decimal(text) if text else None for name, text in self.supports.items()}

    @property
    def is_signed(self) -> bool:
        """Whether the claim's signature covers the file. It does not cover one that came later."""
        lodged_at = self.claim.lodged_at
        return bool(lodged_at and (self.kind != self.Kind.LATER or self.added_at < lodged_at))
