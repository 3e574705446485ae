from typing import Any

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from tbxforms.choices import Choice

from claims.forms.evidence import problem_with
from committee.casework.forms.base import CaseForm
from committee.casework.models import CompletenessCheck
from committee.casework.queries.completeness import requirements_of
from p232site.core.forms import RadioField, TextField

PRIVATE = "Only the committee, its advisers and the secretariat will see this."


class NoteForm(CaseForm):
    text = TextField(label="Note", help_text=PRIVATE, error_messages={"required": "Write a note."})


class AdviceForm(CaseForm):
    text = TextField(
        rows=10, label="Advice", help_text=PRIVATE, error_messages={"required": "Give your advice."}
    )
    report = forms.FileField(required=False, help_text=f"Up to {settings.P232_EVIDENCE_MB} MB.")

    def clean_report(self) -> "UploadedFile[bytes] | None":
        report: UploadedFile[bytes] | None = self.cleaned_data["report"]
        if report and (problem := problem_with(report)):
            raise forms.ValidationError(problem)
        return report


class CompletenessForm(CaseForm):
    present = forms.MultipleChoiceField(
        label="Tick each thing that the claim holds",
        help_text="From requirement 2.10 of the P232 consultation. Open the files before you tick.",
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    comment = TextField(
        rows=3, help_text=f"Needed if anything is not ticked. {PRIVATE}", required=False
    )

    def fit_to_claim(self) -> None:
        shown = requirements_of(self.claim)
        field: Any = self.fields["present"]
        field.choices = [Choice(each.value, each.label, hint=hint) for each, hint in shown.items()]
        if check := CompletenessCheck.objects.filter(claim=self.claim).first():
            present = [each.value for each in shown if each not in check.lacking]
            self.initial.update(present=present, comment=check.comment)


class AdmissionForm(CaseForm):
    admit = RadioField(
        label="Does the committee admit them as evidence?",
        choices=[("yes", "Yes"), ("no", "No")],
        coerce=lambda answer: answer == "yes",
        error_messages={"required": "Choose yes or no."},
    )
    reasons = TextField(rows=3, required=False, help_text="The Party will read these.")
