from decimal import Decimal

from django.db import models

from p232site.core.fields import MoneyField


class ExceptionalCost(models.Model):
    """One heading of a Fuel Security claim: its whole cost to date (REQ 2.16).

    Costs before and during the Security Period have separate deadlines (G5.3.1), so are kept apart.
    """

    class Heading(models.TextChoices):
        FUEL = "fuel", "Fuel"
        INSURANCE = "insurance", "Insurance"
        FINANCING = "financing", "Financing"
        OVERHEAD = "overhead", "Overhead"
        MAINTENANCE = "maintenance", "Maintenance"
        EMISSIONS = "emissions", "Emissions"
        DAMAGES = "damages", "Damages"
        INDUSTRY_CHARGES = "industry_charges", "Industry charges"
        OTHER = "other", "Other costs"

    claim = models.ForeignKey("claims.Claim", models.CASCADE, related_name="costs")
    heading = models.CharField(max_length=16, choices=Heading)
    anticipation = MoneyField(help_text="From the direction until the Security Period began.")
    security_period = MoneyField()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["claim", "heading"], name="one_a_heading")]

    def __str__(self) -> str:
        return self.get_heading_display()

    @property
    def amount(self) -> Decimal:
        return self.anticipation + self.security_period
