from functools import cached_property
from typing import Any

from django import forms
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.shortcuts import get_object_or_404
from tbxforms.choices import Choice

from claims.forms.evidence import problem_with
from committee.casework.actions.papers import add_note, advises_on, check_completeness, give_advice
from committee.casework.completeness import requirements_of
from committee.casework.models import CompletenessCheck
from committee.casework.views.base import CaseForm, CaseView
from committee.members.models import Referral
from p232site.core.forms import TextField
from p232site.files.storage import store_file

PRIVATE = "Only the committee, its advisers and the secretariat will see this."


class NoteForm(CaseForm):
    text = TextField(label="Note", help_text=PRIVATE, error_messages={"required": "Write a note."})


class NoteView(CaseView[NoteForm]):
    form_class = NoteForm
    section = "notes"
    title = "Add a private note"
    button = "Add the note"

    def perform(self, data: dict[str, Any]) -> str:
        add_note(claim_id=self.claim.pk, by=self.user, now=self.now, **data)
        return self.done("Your note has been added.")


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


class AdviceView(CaseView[AdviceForm]):
    form_class = AdviceForm
    section = "advice"
    title = "Give your advice"
    button = "Send the advice"

    @cached_property
    def referral(self) -> Referral:
        referral = get_object_or_404(self.claim.referrals, pk=self.kwargs["key"])
        if not advises_on(self.user, referral, self.now):
            raise PermissionDenied("This advice was asked of someone else.")
        return referral

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        self.introduction = f"You were asked: {self.referral.question}"
        return super().get_context_data(**kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        referral, report = self.referral, data["report"]
        file = store_file(report, name=report.name, now=self.now) if report else None
        give_advice(
            referral_id=referral.pk, text=data["text"], file=file, by=self.user, now=self.now
        )
        return self.done("Your advice has been added to the claim.")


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


class CompletenessView(CaseView[CompletenessForm]):
    form_class = CompletenessForm
    title = "Check that the claim is complete"
    button = "Record the check"

    def perform(self, data: dict[str, Any]) -> str:
        check = check_completeness(claim_id=self.claim.pk, by=self.user, now=self.now, **data)
        if check.lacking:
            return self.done(
                "Recorded as incomplete. You can ask the Lead Party for what it lacks."
            )
        return self.done("Recorded as complete.")
