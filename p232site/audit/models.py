import json
from datetime import UTC

from django.conf import settings
from django.db import models

from p232site.core.digests import digest_of


class Entry(models.Model):
    """An entry in the audit record. Its hash covers its content and the previous entry's hash."""

    sequence = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField()
    action = models.CharField(max_length=100)
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    subject_type = models.CharField(max_length=100)
    subject_id = models.CharField(max_length=64, db_index=True)
    details = models.JSONField(default=dict)
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["sequence"]
        verbose_name_plural = "entries"

    def __str__(self) -> str:
        return f"{self.sequence}: {self.action}"

    @property
    def description(self) -> str:
        """The action in words, like "Claim: evidence added". Account entries store their own."""
        kind, _, deed = self.action.replace("_", " ").partition(".")
        if kind == "account":
            return str(self.details.get("what") or deed.capitalize())
        return f"{kind.capitalize()}: {deed}"

    def content_hash(self) -> str:
        content = [
            self.sequence,
            self.at.astimezone(UTC).isoformat(timespec="microseconds"),
            self.action,
            str(self.actor_id or ""),
            self.subject_type,
            self.subject_id,
            self.details,
            self.previous_hash,
        ]
        return digest_of(json.dumps(content, sort_keys=True))
