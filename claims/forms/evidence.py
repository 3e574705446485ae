from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any, cast
from uuid import UUID

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.utils.html import escape

from claims.models import Claim, Evidence
from claims.queries.cover import cover_of, supportable_headings
from claims.queries.files import require_storage_quota
from p232site.core.amounts import ZERO, format_money
from p232site.core.forms import Form, MoneyField
from p232site.files.actions.storage import store_file
from p232site.files.documents.accepted_kinds import ACCEPTED, problem_with_content
from p232site.files.models import StoredFile

MEGABYTE = 1024 * 1024
_DESCRIPTION_HINT = "What it shows, such as “Gas invoice for 12 to 14 March”."


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    """A list of files, each within the size limit and of an accepted kind."""

    def __init__(self, *, several: bool = True, **kwargs: Any) -> None:
        self.keeps_good = False  # if True, accept the good files and list the bad in `problems`
        self.problems: list[str] = []
        limit = f"up to {settings.P232_EVIDENCE_MB} MB"
        batch = settings.DATA_UPLOAD_MAX_NUMBER_FILES
        size = f"Up to {batch} files at a time, each {limit}" if several else f"One file, {limit}"
        kwargs.setdefault("help_text", f"{size}: {ACCEPTED}.")
        super().__init__(widget=_FilesInput({"multiple": several}), **kwargs)

    def clean(self, data: Any, initial: Any = None) -> "list[UploadedFile[bytes]]":
        files = list(data or [])
        if self.required and not files:
            raise forms.ValidationError("Choose a file.")
        faults = [problem_with(file) for file in files]
        good = [file for file, fault in zip(files, faults, strict=True) if not fault]
        self.problems = list(filter(None, faults))
        if self.problems and not (self.keeps_good and good):
            raise forms.ValidationError(self.problems)
        return good


def problem_with(file: "UploadedFile[bytes]") -> str | None:
    if not file.size:
        return f"{file.name} is empty."
    if file.size > settings.P232_EVIDENCE_MB * MEGABYTE:
        return f"{file.name} is larger than {settings.P232_EVIDENCE_MB} MB. Split it into parts."
    return problem_with_content(file)


def store_uploads(
    uploads: "Iterable[UploadedFile[bytes]]", now: datetime, party_id: int | None = None
) -> list[StoredFile]:
    """Store uploaded files. Pass `party_id` to count them towards that Party's storage limit."""
    if (uploads := list(uploads)) and party_id:
        require_storage_quota(party_id, sum(upload.size or 0 for upload in uploads))
    return [store_file(upload, name=upload.name or "", now=now) for upload in uploads]


class DescriptionForm(Form):
    description = forms.CharField(
        label="Description",
        help_text=_DESCRIPTION_HINT,
        max_length=300,
        error_messages={"required": "Say what the file shows."},
    )


class EvidenceForm(DescriptionForm):
    field_order = ["uploads"]

    uploads = FilesField(label="Files")

    def __init__(
        self,
        *args: Any,
        describe_later: bool = False,
        headings: Mapping[str, str] | None = None,
        may_be_empty: bool = False,
        **kwargs: Any,
    ) -> None:
        """`describe_later` accepts files with no description, to save repeating a long upload.

        `may_be_empty` accepts no files, unless a description shows that some were meant.
        """
        super().__init__(*args, **kwargs)
        if headings:
            self.fields["headings"] = forms.MultipleChoiceField(
                label="Costs that these files support",
                help_text="Afterwards you can say for how much.",
                choices=headings,
                initial=list(headings) if len(headings) == 1 else None,
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )
        self.files_field = cast(FilesField, self.fields["uploads"])
        self.files_field.keeps_good = True
        self.files_field.required = not may_be_empty or bool(self.data.get("description"))
        if describe_later:
            description = self.fields["description"]
            description.required = False
            description.help_text += " It goes on every file. Or describe each afterwards."

    def conditional_fields_to_show_as_required(self) -> list[str]:
        return ["uploads", "description"]


def headings_to_offer(claim: Claim) -> dict[str, tuple[str, Decimal]]:
    """Return each heading's label and amount: those in use, or all if no cost is entered yet."""
    if (cover := cover_of(claim)).cost:
        return {each.heading: (each.label, each.claimed) for each in cover.headings}
    return {name: (label, ZERO) for name, label in supportable_headings(claim).items()}


class SupportsForm(Form):
    """A box and an amount for each heading. An amount counts even if its box is left unticked."""

    def __init__(self, *args: Any, claim: Claim, evidence: Evidence, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.headings, amounts = headings_to_offer(claim), evidence.amounts
        for name, (label, claimed) in self.headings.items():
            self.fields[name] = forms.BooleanField(
                label=f"{label}: {format_money(claimed)} claimed" if claimed else label,
                initial=name in amounts,
                required=False,
            )
            self.fields[f"{name}_amount"] = MoneyField(
                label=f"{label}: amount that this file supports, in pounds",
                initial=amounts.get(name),
                min_value=Decimal("0.01"),
                required=False,
            )

    def conditional_fields_to_show_as_required(self) -> list[str]:
        return list(self.headings)

    def supports(self) -> dict[str, Decimal | None]:
        """Return what the file supports. Unticking a box drops the amount saved with it."""
        data = self.cleaned_data
        return {
            name: data[f"{name}_amount"]
            for name in self.headings
            if data[name] or (data[f"{name}_amount"] and f"{name}_amount" in self.changed_data)
        }


class DescriptionsForm(Form):
    for_all = forms.CharField(
        label="One description for every file left blank below", max_length=300, required=False
    )

    def __init__(self, *args: Any, evidence: Iterable[Evidence], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.evidence = list(evidence)
        for each in self.evidence:
            self.fields[str(each.pk)] = forms.CharField(
                label=escape(each.file.name),
                initial=each.description,
                max_length=300,
                required=False,
            )

    def conditional_fields_to_show_as_required(self) -> list[str]:
        return [str(each.pk) for each in self.evidence]

    def descriptions(self) -> dict[UUID, str]:
        """Return the changed descriptions, ignoring any file added since the page was opened."""
        data, shown = self.cleaned_data, (e for e in self.evidence if str(e.pk) in self.data)
        wanted = ((each, data[str(each.pk)] or data["for_all"]) for each in shown)
        return {each.pk: words for each, words in wanted if words != each.description}
