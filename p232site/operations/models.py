from django.db import models


class Rehearsal(models.Model):
    """A marker that the database is fictional, which stays with it when copied or restored."""

    seeded_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Rehearsal of {self.seeded_at:%d %B %Y}"


class KeyFingerprint(models.Model):
    """Identifies the secret key that the site last ran with. There is at most one."""

    digest = models.CharField(max_length=64, primary_key=True)

    def __str__(self) -> str:
        return f"Secret key {self.digest[:8]}"
