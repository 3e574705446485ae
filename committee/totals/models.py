from decimal import Decimal

from django.conf import settings
from django.db import models

from committee.totals.rules import to_nearest
from p232site.core.fields import MoneyField
from p232site.core.models import Record
from p232site.market.models import Event, Party


class Release(Record):
    """An event's two totals on a date (COMMITTEE-6). Only the date and the totals are public."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="releases")
    number = models.PositiveIntegerField(help_text="Its place among the event's releases.")
    claimed = MoneyField()
    approved = MoneyField()
    rounded_to = MoneyField(null=True, help_text="If set, only the rounded totals are public.")
    released_at = models.DateTimeField()
    released_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    reason = models.TextField(blank=True, help_text="Why it went out from so few Parties.")

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["event", "number"], name="one_release_a_number")
        ]

    def __str__(self) -> str:
        return f"{self.event}, release {self.number}"

    @property
    def published(self) -> tuple[Decimal, Decimal]:
        return to_nearest(self.claimed, self.rounded_to), to_nearest(self.approved, self.rounded_to)


class Share(models.Model):
    """One Party's part of a release, kept because later sums can be compared with it."""

    release = models.ForeignKey(Release, models.PROTECT, related_name="shares")
    party = models.ForeignKey(Party, models.PROTECT, related_name="+")
    claimed = MoneyField()
    approved = MoneyField()

    def __str__(self) -> str:
        return f"{self.party} in {self.release}"
