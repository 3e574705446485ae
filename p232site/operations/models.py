from django.db import models


class Rehearsal(models.Model):
    """This row says the database is fictional, wherever it is copied or restored."""

    seeded_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Rehearsal of {self.seeded_at:%d %B %Y}"
