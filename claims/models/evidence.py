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
    added_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    added_at = models.DateTimeField()

    class Meta:
        ordering = ["added_at", "id"]

    def __str__(self) -> str:
        return self.description
