"""Which audit entries a person may read. An entry that no rule here matches is shown to nobody."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.apps import apps
from django.db.models import Exists, Model, OuterRef, Q, QuerySet

from claims.models import Claim
from committee.members.models import events_open_to
from committee.sittings.models import Item, Sitting
from p232site.accounts.models import Role, User
from p232site.audit.models import Entry
from p232site.audit.queries import entries_about

_FOR_ADMINISTRATORS = r"^(account|job)\."

# These kinds of action reveal nothing about any claim.
_FOR_THE_SECRETARIAT = (
    r"^(account|job|calendar|committee|member|reference|register"
    r"|demand|direction|exclusion|instructions?|price)\."
)

_AFTER_LODGING = Exists(
    Entry.objects.filter(
        action="claim.lodged", subject_id=OuterRef("subject_id"), sequence__lte=OuterRef("sequence")
    )
)


def entries_for(reader: User, at: datetime) -> QuerySet[Entry]:
    if Role.SECRETARIAT not in reader.roles:
        is_administrator = Role.ADMINISTRATOR in reader.roles
        entries = Entry.objects.filter(action__regex=_FOR_ADMINISTRATORS)
        return entries if is_administrator else entries.none()
    return Entry.objects.filter(
        Q(action__regex=_FOR_THE_SECRETARIAT)
        | Q(_about(Claim.objects.reviewable_by(reader)), _AFTER_LODGING)
        | _about(events_open_to(reader))
        | _about(Sitting.objects.visible_to(reader, at))
        | _about(Item.objects.visible_to(reader, at))
    )


def history_of(claim: Claim) -> QuerySet[Entry]:
    """Return a claim's audit entries since it was lodged. Earlier ones are private to the Party."""
    return entries_about(claim).filter(_AFTER_LODGING)


def subjects_of(entries: Iterable[Entry]) -> dict[tuple[str, str], Model]:
    """Return the records that the entries are about, in one query for each model."""
    keys = defaultdict(set)
    for entry in entries:
        keys[entry.subject_type].add(entry.subject_id)
    return {
        (label, str(record.pk)): record
        for label, found in keys.items()
        for record in apps.get_model(label).objects.select_related().filter(pk__in=found)
    }


def _about(records: QuerySet[Any]) -> Q:
    keys = [str(key) for key in records.values_list("pk", flat=True)]
    return Q(subject_type=records.model._meta.label_lower, subject_id__in=keys)
