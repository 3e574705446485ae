from django.db import models


class Rehearsal(models.Model):
    """A marker that the database is fictional, which stays with it when copied or restored."""

    seeded_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Rehearsal of {self.seeded_at:%d %B %Y}"
