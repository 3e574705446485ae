from django.db import models

from p232site.core.fields import MoneyField
from p232site.core.models import Record
from p232site.files.models import StoredFile


class OutcomeQuerySet(models.QuerySet["Outcome"]):
    def standing(self) -> "OutcomeQuerySet":
        """Return the outcomes that no later decision on the same claim has replaced."""
        return self.filter(replaced_by__isnull=True)

    def issued(self) -> "OutcomeQuerySet":
        return self.filter(issued_at__isnull=False)


class Outcome(Record):
    """A decision as the Lead Party may know it. `committee` writes it and keeps the rest."""

    claim = models.ForeignKey("claims.Claim", models.PROTECT, related_name="outcomes")
    award = MoneyField(null=True, help_text="Before interest. Empty if it was ruled invalid.")
    earlier_awards = MoneyField(default=0, help_text="Taken off a Fuel Security claim (G5.3.2).")
    decided_at = models.DateTimeField()
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replaced_by")
    notice = models.OneToOneField(StoredFile, models.PROTECT, null=True, related_name="+")
    issued_at = models.DateTimeField(null=True, help_text="The Party sees nothing before this.")

    objects = OutcomeQuerySet.as_manager()

    class Meta:
        ordering = ["decided_at"]

    def __str__(self) -> str:
        return f"Outcome of {self.claim}"


class CorrectedNotice(Record):
    """A notice issued again for a slip in its words. The decision is the same (COMMITTEE-9)."""

    outcome = models.ForeignKey(Outcome, models.PROTECT, related_name="corrected_notices")
    number = models.PositiveIntegerField(help_text="Counts the corrections to one notice.")
    slip = models.TextField(help_text="What was wrong.")
    notice = models.OneToOneField(StoredFile, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField()

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["outcome", "number"], name="one_correction_a_number")
        ]

    def __str__(self) -> str:
        return f"Correction {self.number} to the notice on {self.outcome.claim}"
