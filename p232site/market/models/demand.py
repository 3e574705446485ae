from django.db import models

from p232site.core.fields import VolumeField
from p232site.market.models.events import Event
from p232site.market.rules.threshold import Reading


class DemandReading(models.Model):
    """The System Operator's spot demand and baseline forecast in a Partial Shutdown (G3.1.4)."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="demand_readings", db_index=False)
    at = models.DateTimeField()
    forecast_mw = VolumeField(null=True)
    demand_mw = VolumeField(null=True)

    class Meta:
        ordering = ["at"]
        constraints = [models.UniqueConstraint(fields=["event", "at"], name="one_reading_a_time")]

    def __str__(self) -> str:
        return f"Demand at {self.at}"

    @classmethod
    def of(cls, event: Event) -> list[Reading]:
        return [Reading(r.at, r.forecast_mw, r.demand_mw) for r in event.demand_readings.all()]
