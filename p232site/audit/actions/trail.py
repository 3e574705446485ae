"""Writing to the audit record."""

import json
from collections.abc import Iterable, Mapping
from datetime import datetime

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from p232site.accounts.models import User
from p232site.audit.models import Entry
from p232site.core.changes import changing


def record(
    action: str, *, subject: models.Model, by: User | None, at: datetime, **details: object
) -> Entry:
    """Append an entry such as `claim.lodged`. `by` is None for the system's own work.

    Whatever concerns a claim takes the claim as its subject, so that its file is complete.
    """
    return record_each(action, [(subject, details)], by=by, at=at)[0]


@changing(savepoint=False)
def record_each(
    action: str,
    subjects: Iterable[tuple[models.Model, Mapping[str, object]]],
    *,
    by: User | None,
    at: datetime,
) -> list[Entry]:
    """Append an entry for each pair of a subject and its details, in one insert."""
    sequence, previous_hash = Entry.objects.values_list("sequence", "hash").last() or (0, "")
    entries = []
    for step, (subject, details) in enumerate(subjects, start=1):
        entry = Entry(
            sequence=sequence + step,
            at=at,
            action=action,
            actor=by,
            subject_type=subject._meta.label_lower,
            subject_id=str(subject.pk),
            # Hash the details as they will read back, with amounts and dates as text.
            details=json.loads(json.dumps(details, cls=DjangoJSONEncoder)),
            previous_hash=previous_hash,
        )
        entry.hash = previous_hash = entry.content_hash()
        entries.append(entry)
    return Entry.objects.bulk_create(entries)
