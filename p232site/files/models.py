from typing import IO

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import models

from p232site.core.london import format_date
from p232site.core.models import Record


class Scan(models.TextChoices):
    NOT_NEEDED = "not_needed", "Made by this service"
    WAITING = "waiting", "Not scanned"
    CLEAN = "clean", "No virus found"
    INFECTED = "infected", "Virus found"
    UNREAD = "unread", "Could not be looked inside"


class StoredFile(Record):
    """A private file, written once. It has no URL: the record that owns it decides who reads it."""

    name = models.CharField(max_length=255)
    size = models.BigIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    stored_at = models.DateTimeField()
    scan = models.CharField(max_length=10, choices=Scan, default=Scan.NOT_NEEDED)
    has_macros = models.BooleanField(default=False)
    destroyed_at = models.DateTimeField(null=True, help_text="Its name and hash outlive its bytes.")

    def __str__(self) -> str:
        return self.name

    @property
    def storage_key(self) -> str:
        return f"{self.id.hex[:2]}/{self.id.hex}"

    def picture_key(self, number: int) -> str:
        """Return where the store keeps one of its preview's page images, counting from 1."""
        return f"{self.storage_key}.{number}.webp"

    @property
    def closed_because(self) -> str:
        """The reason why this file cannot be downloaded, or an empty string if it can."""
        if self.destroyed_at:
            return f"It was destroyed on {format_date(self.destroyed_at)}, its time having run out."
        if self.scan == Scan.UNREAD:
            return (
                "The virus scanner could not look inside it. Send it again with no password, or "
                "in smaller parts."
            )
        if self.scan == Scan.INFECTED:
            return "The virus scanner has blocked it."
        if self.scan == Scan.WAITING and settings.P232_CLAMAV:
            return "It is waiting for a virus scan."
        return ""

    def open(self) -> IO[bytes]:
        return default_storage.open(self.storage_key)


class Preview(models.Model):
    """A file as pages to read in place. Backups leave it out, since the worker makes it again."""

    file = models.OneToOneField(StoredFile, models.CASCADE, primary_key=True)
    page_count = models.PositiveIntegerField()
    pages_without_text = models.PositiveIntegerField()
    problem = models.CharField(max_length=300, blank=True, help_text="Why it stops short.")

    def __str__(self) -> str:
        return f"Preview of {self.file}"


class PreviewPage(models.Model):
    class Kind(models.TextChoices):
        PICTURE = "picture"
        TABLE = "table"
        TEXT = "text"
        NOTE = "note"  # says why an enclosed file is not shown

    preview = models.ForeignKey(Preview, models.CASCADE, related_name="pages", db_index=False)
    number = models.PositiveIntegerField()
    kind = models.CharField(max_length=7, choices=Kind)
    label = models.CharField(max_length=300, blank=True, help_text="Its sheet or enclosed file.")
    picture = models.PositiveIntegerField(null=True, help_text="The number in its `picture_key`.")
    amounts = models.TextField(help_text="Each amount in the text, without its punctuation.")
    text = models.TextField(blank=True, help_text="A table has a tab between its cells.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["preview", "number"], name="one_of_a_page")]

    def __str__(self) -> str:
        return f"Page {self.number}"

    @property
    def is_searchable(self) -> bool:
        return bool(self.text) and self.kind != self.Kind.NOTE


class BackgroundRequest(Record):
    """Work that someone asked for on a page, and its result: a large download, or an upload."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    address = models.CharField(max_length=500, help_text="Only this page can show its result.")
    function = models.CharField(max_length=200)
    arguments = models.JSONField()
    version = models.CharField(max_length=64, blank=True, help_text="Of what its owner may see.")
    asked_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    outcome = models.JSONField(default=dict, help_text="Any `problems`, `messages` and `next`.")

    def __str__(self) -> str:
        return f"Background request for {self.owner}"

    def get_absolute_url(self) -> str:
        return f"{self.address}?request={self.pk}"


class UploadState(models.TextChoices):
    CHECKING = "checking", "Being checked"
    READY = "ready", "Waiting for you to confirm"
    LOADING = "loading", "Being loaded"
    LOADED = "loaded", "Loaded"
    REFUSED = "refused", "Not loaded"
    DISCARDED = "discarded", "Discarded"
