"""The committee's own papers on a claim. The Lead Party never sees them."""

from django.conf import settings
from django.db import models

from claims.models import Claim
from committee.members.models import Referral
from p232site.core.models import Record
from p232site.files.models import StoredFile


class Note(Record):
    """A private note or, where it answers a referral, an expert's or sub-committee's advice."""

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="notes")
    referral = models.ForeignKey(Referral, models.PROTECT, null=True, related_name="advice")
    text = models.TextField()
    file = models.OneToOneField(StoredFile, models.PROTECT, null=True, related_name="+")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    written_at = models.DateTimeField()

    class Meta:
        ordering = ["written_at"]

    def __str__(self) -> str:
        return f"Note on {self.claim}"


class Requirement(models.TextChoices):
    """What every claim must hold (REQ 2.10, Part 1)."""

    TOTAL = "total", "The total sought"
    STATEMENT = "statement", "A statement of the claim"
    CERTIFICATION = "certification", "Certification"
    INSTRUCTIONS = "instructions", "The instructions or directions"
    EVIDENCE = "evidence", "Evidence in support"
    FURTHER_EVIDENCE = "further_evidence", "Whether more evidence will follow"
    CALCULATIONS = "calculations", "Calculations of the costs"


class CompletenessCheck(models.Model):
    """The secretariat's latest check of what a claim lacks. The audit record has earlier ones."""

    claim = models.OneToOneField(
        Claim, models.PROTECT, primary_key=True, related_name="completeness"
    )
    lacking = models.JSONField(default=list)
    comment = models.TextField(blank=True)
    in_bulk = models.BooleanField(default=False, help_text="It rests on automatic checks alone.")
    checked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    checked_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Completeness of {self.claim}"

    @property
    def lacks(self) -> list[str]:
        return [str(Requirement(name).label) for name in self.lacking]
