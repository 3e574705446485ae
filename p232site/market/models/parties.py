from django.db import models

from p232site.core.fields import VolumeField


class Party(models.Model):
    """A signatory to the Code. Names are not unique; the Party ID is."""

    code = models.CharField("Party ID", max_length=20, unique=True)
    name = models.CharField(max_length=200)

    class Meta:
        ordering = ["name", "code"]
        verbose_name_plural = "Parties"

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"


class BMUnit(models.Model):
    code = models.CharField("BM Unit ID", max_length=30, unique=True)
    name = models.CharField(max_length=200, blank=True)
    lead_party = models.ForeignKey(
        Party, models.PROTECT, related_name="bm_units", verbose_name="Lead Party"
    )
    generation_capacity_mw = VolumeField("Generation Capacity (MW)", null=True)
    demand_capacity_mw = VolumeField(
        "Demand Capacity (MW)", null=True, help_text="Negative, as it is registered."
    )

    class Meta:
        ordering = ["code"]
        verbose_name = "BM Unit"

    def __str__(self) -> str:
        return self.code
