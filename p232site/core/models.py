import uuid

from django.db import models


class Record(models.Model):
    """Anything that appears in a URL. A serial number would reveal how many there are."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)

    class Meta:
        abstract = True
