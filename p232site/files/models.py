from typing import IO

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import models

from p232site.core.models import Record


class Scan(models.TextChoices):
    NOT_NEEDED = "not_needed", "Made by this service"
    WAITING = "waiting", "Not scanned"
    CLEAN = "clean", "No virus found"
    INFECTED = "infected", "Virus found"


class StoredFile(Record):
    """A private file, written once. It has no URL: the record that owns it decides who reads it."""

    name = models.CharField(max_length=255)
    size = models.BigIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    stored_at = models.DateTimeField()
    scan = models.CharField(max_length=10, choices=Scan, default=Scan.NOT_NEEDED)
    has_macros = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name

    @property
    def storage_key(self) -> str:
        return f"{self.id.hex[:2]}/{self.id.hex}"

    @property
    def closed_because(self) -> str:
        """Why nobody may be given this file. Empty if they may."""
        if self.scan == Scan.INFECTED:
            return "The virus scanner has blocked it."
        if self.scan == Scan.WAITING and settings.P232_CLAMAV:
            return "It is waiting for a virus scan."
        return ""

    def open(self) -> IO[bytes]:
        return default_storage.open(self.storage_key)
