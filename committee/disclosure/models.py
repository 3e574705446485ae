from django.db import models

from p232site.core.fields import MoneyField
from p232site.core.models import Record
from p232site.market.models import Event


class ReportedSum(Record):
    """A sum given in a report for the Panel, kept because later sums can be compared with it."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200, help_text="As a warning would name it.")
    terms = models.JSONField(help_text="Each figure's Party, its amount, and how often it counts.")
    rounded_to = MoneyField()
    reported_at = models.DateTimeField()

    class Meta:
        ordering = ["reported_at", "name"]

    def __str__(self) -> str:
        return self.name
