from django.db import models


class ReadyCopy(models.Model):
    """A draft as it stood when its signatories were last emailed. It is deleted on lodging."""

    claim = models.OneToOneField("claims.Claim", models.CASCADE, related_name="ready_copy")
    snapshot = models.JSONField()
    taken_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.claim} as sent for signature"
