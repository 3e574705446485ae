from django.db import models

from p232site.core.fields import MoneyField
from p232site.core.models import Record
from p232site.files.models import StoredFile


class Outcome(Record):
    """A decision as the Lead Party may know it. `committee` writes it and keeps the rest."""

    claim = models.ForeignKey("claims.Claim", models.PROTECT, related_name="outcomes")
    award = MoneyField(null=True, help_text="Before interest. Empty if it was ruled invalid.")
    decided_at = models.DateTimeField()
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replaced_by")
    notice = models.OneToOneField(StoredFile, models.PROTECT, null=True, related_name="+")
    issued_at = models.DateTimeField(null=True, help_text="The Party sees nothing before this.")

    class Meta:
        ordering = ["decided_at"]

    def __str__(self) -> str:
        return f"Outcome of {self.claim}"
