"""Forms /03 and /04, and appeals: as a colleague prepares them, and as they were signed."""

from django.conf import settings
from django.db import models

from p232site.core.models import Record
from p232site.files.models import StoredFile
from p232site.market.models import Party


class PreparedForm(Record):
    """A filled-in form that awaits a signatory. It has no effect, and only the Party sees it."""

    party = models.ForeignKey(Party, models.PROTECT, related_name="+")
    address = models.CharField(max_length=300, unique=True, help_text="Of the form's page.")
    title = models.CharField(max_length=500)
    answers = models.JSONField()
    files = models.ManyToManyField(StoredFile, related_name="+")
    saved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    saved_at = models.DateTimeField()

    class Meta:
        ordering = ["saved_at"]

    def __str__(self) -> str:
        return self.title


class FormReceipt(Record):
    party = models.ForeignKey(Party, models.PROTECT, related_name="+")
    event = models.ForeignKey("market.Event", models.PROTECT, related_name="+")
    claim = models.ForeignKey("claims.Claim", models.PROTECT, null=True, related_name="receipts")
    title = models.CharField(max_length=100)
    facts = models.JSONField(help_text="Pairs of a label and its words, as they were signed.")
    signed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    signed_at = models.DateTimeField()
    document = models.OneToOneField(StoredFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["signed_at"]

    def __str__(self) -> str:
        return self.title
