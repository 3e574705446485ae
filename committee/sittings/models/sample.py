from django.conf import settings
from django.db import models

from claims.models import Claim
from p232site.core.models import Record


class Draw(models.Model):
    """A claim's one turn in the draw for review before a block (COMMITTEE-13).

    It does not say why a claim was chosen, since a rank would reveal claims that are hidden.
    """

    claim = models.OneToOneField(Claim, models.PROTECT, primary_key=True, related_name="draw")
    is_chosen = models.BooleanField(help_text="Once chosen, a claim stays in the sample.")
    drawn_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Draw of {self.claim}"


class Review(Record):
    """One member's review of a claim in the sample. It lapses if the facts change."""

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="reviews")
    reviewer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    number = models.PositiveIntegerField(help_text="Its place among the claim's reviews.")
    hear_alone = models.BooleanField(help_text="Whether the member kept it out of any block.")
    facts_seen = models.JSONField(help_text="Digests of the facts that the member was shown.")
    reviewed_at = models.DateTimeField()

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return f"Review by {self.reviewer}"
