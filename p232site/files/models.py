from typing import IO

from django.core.files.storage import default_storage
from django.db import models

from p232site.core.models import Record


class StoredFile(Record):
    """A private file, written once. It has no URL: the record that owns it decides who reads it."""

    name = models.CharField(max_length=255)
    size = models.BigIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    stored_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name

    @property
    def storage_key(self) -> str:
        return f"{self.id.hex[:2]}/{self.id.hex}"

    def open(self) -> IO[bytes]:
        return default_storage.open(self.storage_key)
