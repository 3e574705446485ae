from django.db import models

from p232site.core.fields import VolumeField
from p232site.core.london import format_date
from p232site.market.rules.fuel_types import fuel_name
from p232site.market.rules.loss_zones import Placing


class PartyQuerySet(models.QuerySet["Party"]):
    def called(self, words: str) -> "PartyQuerySet":
        """Keep the Parties whose present or former name contains `words`."""
        formerly = FormerName.objects.filter(name__icontains=words).values("party")
        return self.filter(models.Q(name__icontains=words) | models.Q(pk__in=formerly))


class Party(models.Model):
    """A signatory to the Code. Names are not unique; the Party ID is."""

    code = models.CharField("Party ID", max_length=20, unique=True)
    name = models.CharField(max_length=200)

    objects = PartyQuerySet.as_manager()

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
    registered_fuel_type = models.CharField(max_length=30, blank=True, default="")
    entered_fuel_type = models.CharField(
        max_length=30, blank=True, default="", help_text="The secretariat's. No load changes it."
    )
    # These choose the unit's loss multiplier. The secretariat's entries come first.
    registered_loss_zone = models.CharField(max_length=2, blank=True, default="")
    registered_loss_side = models.CharField(max_length=10, blank=True, default="")
    entered_loss_zone = models.CharField(max_length=2, blank=True, default="")
    entered_loss_side = models.CharField(max_length=10, blank=True, default="")

    class Meta:
        ordering = ["code"]
        verbose_name = "BM Unit"

    def __str__(self) -> str:
        return self.code

    @property
    def fuel_type(self) -> str:
        return fuel_name(self.registered_fuel_type, self.entered_fuel_type)

    @property
    def registered_placing(self) -> Placing:
        return Placing(self.registered_loss_zone, self.registered_loss_side)

    @property
    def placing(self) -> Placing:
        entered = Placing(self.entered_loss_zone, self.entered_loss_side)
        return entered.otherwise(self.registered_placing)


class FormerName(models.Model):
    """A Party's earlier name, kept so that a search for it still finds the Party."""

    party = models.ForeignKey(Party, models.PROTECT, related_name="former_names")
    name = models.CharField(max_length=200)
    until = models.DateTimeField()

    class Meta:
        ordering = ["until", "id"]

    def __str__(self) -> str:
        return self.name


class LeadPartyChange(models.Model):
    """A change of a BM Unit's Lead Party (EVENT-7), ordered by when the register learnt of it."""

    bm_unit = models.ForeignKey(BMUnit, models.PROTECT, related_name="lead_party_changes")
    from_party = models.ForeignKey(Party, models.PROTECT, related_name="+")
    to_party = models.ForeignKey(Party, models.PROTECT, related_name="+")
    effective_on = models.DateField(
        help_text="The file's Effective From, or the day it was loaded."
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        day = format_date(self.effective_on)
        return f"{self.bm_unit} passed from {self.from_party} to {self.to_party} on {day}"
