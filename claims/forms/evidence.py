from typing import Any

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile

from p232site.core.forms import Form

MEGABYTE = 1024 * 1024


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    """One or more files, each within the limit."""

    widget = _FilesInput

    def __init__(self, **kwargs: Any) -> None:
        limit = f"You can choose several at once, each up to {settings.P232_EVIDENCE_MB} MB."
        kwargs.setdefault("help_text", limit)
        super().__init__(allow_empty_file=True, **kwargs)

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
    return None


class EvidenceForm(Form):
    uploads = FilesField(label="Files")
    description = forms.CharField(
        label="Description",
        help_text="What they show, such as “Gas invoice for 12 to 14 March”.",
        max_length=300,
        error_messages={"required": "Describe the files, and choose them again."},
    )
