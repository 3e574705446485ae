from django.db import models

from claims.models.evidence import Evidence
from p232site.core.fields import MoneyField


class Generator(models.Model):
    """A generating business whose costs a Fuel Security claim covers (CLAIM-12; G5.2.1, G5.4.1)."""

    claim = models.ForeignKey("claims.Claim", models.CASCADE, related_name="generators")
    name = models.CharField(max_length=200, blank=True, help_text="Needed if there are several.")
    bm_units = models.JSONField(default=list, help_text="Their IDs. Needed if there are several.")
    director = models.CharField(max_length=200)
    amount = MoneyField(help_text="As the director's statement gives it.")
    first_day = models.DateField(null=True, help_text="Of its costs. Empty for the claim's own.")
    last_day = models.DateField(null=True, help_text="Of its costs. Empty for the claim's own.")
    signed_for = MoneyField(null=True, help_text="The amount when its statement was enclosed.")
    statement = models.OneToOneField(Evidence, models.SET_NULL, null=True, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name or "the Generator"

    @property
    def needs_new_statement(self) -> bool:
        """Whether the amount has changed since the statement was enclosed."""
        return bool(self.statement_id) and self.signed_for not in (None, self.amount)
