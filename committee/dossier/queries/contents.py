"""What belongs in a claim's file."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from django.apps import apps
from django.db.models import Field, Model, QuerySet

from claims.models import Claim
from claims.schedules.models import Schedule
from p232site.files.models import StoredFile

# This maps each JSON file's name to its model, and to the lookup from a row to its claim.
RECORDS = {
    "claim": ("claims.Claim", "pk"),
    "as-signed": ("claims.SignedCopy", "claim"),
    "as-copied-from-paper": ("outreach.PaperClaim", "claim"),
    "exceptional-costs": ("claims.ExceptionalCost", "claim"),
    "generators": ("claims.Generator", "claim"),
    "evidence": ("claims.Evidence", "claim"),
    "messages": ("claims.Message", "claim"),
    "receipts-for-other-forms": ("claims.FormReceipt", "claim"),
    "requests-for-time": ("claims.ExtensionRequest", "claim"),
    "requests-for-information": ("claims.InformationRequest", "claim"),
    "completeness-checks": ("casework.CompletenessCheck", "claim"),
    "owner": ("casework.Assignment", "claim"),
    "referrals": ("members.Referral", "claim"),
    "guidance": ("casework.Guidance", "claim"),
    "notes-and-advice": ("casework.Note", "claim"),
    "unread-answers": ("casework.UnreadAnswer", "claim"),
    "assessment": ("casework.Assessment", "claim"),
    "resolved-warnings": ("casework.Resolution", "claim"),
    "adjustments": ("casework.Adjustment", "assessment__claim"),
    "agenda-items-and-minutes": ("sittings.Item", "claims"),
    "draw-for-review": ("sittings.Draw", "claim"),
    "reviews": ("sittings.Review", "claim"),
    "motions": ("sittings.Motion", "claim"),
    "votes": ("sittings.Vote", "motion__claim"),
    "decisions": ("decisions.Decision", "claim"),
    "outcomes": ("claims.Outcome", "claim"),
    "rewordings": ("decisions.Rewording", "decision__claim"),
    "corrected-notices": ("claims.CorrectedNotice", "outcome__claim"),
    "appeals": ("claims.Appeal", "claim"),
    "payments": ("payments.Payment", "claim"),
    "payment-reversals": ("payments.Reversal", "payment__claim"),
}

# Who did what while the claim was a draft is private to the Party, and so is who else claimed.
_LEFT_OUT = {"edits", "amounts_enclosed", "signature_asked_at", "compared_with"}


class Contents:
    """A claim's records, ready for JSON, with the files and schedules that they point to."""

    def __init__(self, claim: Claim) -> None:
        self.files: dict[str, StoredFile] = {}
        self.schedules: dict[str, Schedule] = {}
        self.records = {
            name: [dict(self._fields(row)) for row in rows]
            for name in RECORDS
            if (rows := _rows(name, claim))
        }

    def _fields(self, row: Model) -> Iterator[tuple[str, object]]:
        for field in row._meta.concrete_fields:
            if field.name not in _LEFT_OUT:
                yield field.name, self._shown(getattr(row, field.name), field)
        for many in row._meta.many_to_many:
            yield many.name, [self._shown(each, many) for each in getattr(row, many.name).all()]

    def _shown(self, value: object, field: "Field[Any, Any]") -> object:
        if isinstance(value, StoredFile):
            path = f"files/{value.id.hex[:8]}/{name_for_disk(value.name)}"
            self.files[path] = value
            return path
        if isinstance(value, Schedule):
            path = f"schedules/{field.model._meta.model_name}-{str(value.pk)[:8]}.csv"
            self.schedules[path] = value
            return path
        return {"id": value.pk, "name": str(value)} if isinstance(value, Model) else value


def _rows(name: str, claim: Claim) -> QuerySet[Any]:
    label, lookup = RECORDS[name]
    rows: QuerySet[Any] = apps.get_model(label).objects.filter(**{lookup: claim.pk})
    return rows if rows.ordered else rows.order_by("pk")


def name_for_disk(name: str) -> str:
    """Shorten a name to fit a file system's limit of 255 bytes."""
    path = PurePath(name)
    return path.stem.encode()[:150].decode(errors="ignore") + path.suffix
