from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from p232site.core.forms import DateField, Form, RadioField
from p232site.files.tables import limits
from pricing.reference.documents import insights
from pricing.reference.models import KINDS
from pricing.reference.readers import Kind

_MOST = f"{limits.FILE_BYTES // limits.MEGABYTE} MB"


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    widget = _FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        if not data:
            raise ValidationError("Choose at least one file.")
        if problems := [
            f"{f.name} is larger than {_MOST}." for f in data if f.size > limits.FILE_BYTES
        ]:
            raise ValidationError(problems)
        return list(data)


class FilesForm(Form):
    uploads = _FilesField(
        label="Files",
        help_text=f"CSV, XLSX, XLS, ODS, JSON or XML, up to {_MOST}. You can choose several.",
    )
    told = forms.TypedChoiceField(
        label="What they hold",
        help_text="Published files are recognised. Choose only if yours has been refused.",
        choices=[("", "Tell from each file"), *KINDS],
        coerce=Kind,
        empty_value=None,
        required=False,
    )


class KindsForm(Form):
    """Asks what each file holds, where that is only a guess. The guess is never the default."""

    def __init__(self, *, names: dict[int, str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for place, name in names.items():
            self.fields[f"kind-{place}"] = forms.TypedChoiceField(
                label=f"What does {name} hold?",
                choices=[("", "Choose"), *KINDS],
                coerce=Kind,
                error_messages={"required": f"Say what {name} holds, or discard it."},
            )


class FetchForm(Form):
    kind = RadioField(
        label="What do you want to fetch?",
        choices=[(kind.value, kind.label) for kind in insights.KINDS],
        coerce=Kind,
        error_messages={"required": "Choose what to fetch."},
    )
    first = DateField(
        label="First day", required=False, help_text="Like 27/3/2026. Not needed for BM Units."
    )
    last = DateField(
        label="Last day",
        required=False,
        help_text=f"Up to {insights.MOST_DAYS} days in all. Leave it blank for one day.",
    )

    def clean_first(self) -> Any:
        first = self.cleaned_data["first"]
        if not first and self.cleaned_data.get("kind", Kind.BM_UNITS) is not Kind.BM_UNITS:
            raise ValidationError("Enter the first day to fetch.")
        return first


class ConfirmForm(Form):
    replace_settled = forms.BooleanField(
        label="Replace the settled figures with those from Insights", required=False
    )
