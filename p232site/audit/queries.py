from django.db import models

from p232site.audit.models import Entry


def entries_about(subject: models.Model) -> models.QuerySet[Entry]:
    return Entry.objects.filter(subject_type=subject._meta.label_lower, subject_id=str(subject.pk))
