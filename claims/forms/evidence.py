from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile

from p232site.core.forms import Form
from p232site.files.actions.storage import store_file
from p232site.files.documents.accepted_kinds import ACCEPTED, problem_with_content
from p232site.files.models import StoredFile

MEGABYTE = 1024 * 1024
_DESCRIPTION_HINT = "What it shows, such as “Gas invoice for 12 to 14 March”."


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    """A list of files, each within the limit and of a kind that is accepted."""

    def __init__(self, *, several: bool = True, **kwargs: Any) -> None:
        limit = f"up to {settings.P232_EVIDENCE_MB} MB"
        batch = settings.DATA_UPLOAD_MAX_NUMBER_FILES
        size = f"Up to {batch} files at a time, each {limit}" if several else f"One file, {limit}"
        kwargs.setdefault("help_text", f"{size}: {ACCEPTED}.")
        super().__init__(widget=_FilesInput({"multiple": several}), **kwargs)

    def clean(self, data: Any, initial: Any = None) -> "list[UploadedFile[bytes]]":
        files = list(data or [])
        if self.required and not files:
            raise forms.ValidationError("Choose a file.")
        if problems := [problem for file in files if (problem := problem_with(file))]:
            raise forms.ValidationError(problems)
        return files


def problem_with(file: "UploadedFile[bytes]") -> str | None:
    if not file.size:
        return f"{file.name} is empty."
    if file.size > settings.P232_EVIDENCE_MB * MEGABYTE:
        return f"{file.name} is larger than {settings.P232_EVIDENCE_MB} MB. Split it into parts."
    return problem_with_content(file)


def store_uploads(uploads: "Iterable[UploadedFile[bytes]]", now: datetime) -> list[StoredFile]:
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

    def __init__(self, *args: Any, describe_later: bool = False, **kwargs: Any) -> None:
        """A draft takes its files undescribed rather than have a long upload made twice."""
        super().__init__(*args, **kwargs)
        if describe_later:
            self.fields["description"].required = False
            self.fields["description"].help_text += " You can describe each file afterwards."

    def conditional_fields_to_show_as_required(self) -> list[str]:
        return ["description"]
