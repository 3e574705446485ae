from django.db import models

from p232site.market.models.events import Event


class EventNotice(models.Model):
    """A notice to all Parties. An event's notices are its public timeline, and never change."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="notices")
    issued_at = models.DateTimeField()
    title = models.CharField(max_length=200)
    text = models.TextField()

    class Meta:
        ordering = ["-issued_at", "-id"]

    def __str__(self) -> str:
        return self.title
