from django.db import models


class SignedCopy(models.Model):
    """Exactly what the signatory saw. It is kept apart so that lists of claims need not read it."""

    claim = models.OneToOneField("claims.Claim", models.PROTECT, related_name="signed_copy")
    content = models.JSONField()

    def __str__(self) -> str:
        return f"{self.claim} as signed"
