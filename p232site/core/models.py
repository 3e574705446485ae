import uuid

from django.db import models


class Record(models.Model):
    """The base for models that appear in URLs. Its key is a UUID, which reveals no row count."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)

    class Meta:
        abstract = True
