from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet

from claims.models import Claim
from committee.members.models import Committee
from p232site.core.amounts import format_money
from p232site.core.forms import Form, MomentField, TextField


class ChoosingForm(Form):
    """A form whose choices depend on who asks. A field with nothing to choose is left out."""

    def __init__(self, *, choices: dict[str, QuerySet[Any]], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for name, queryset in choices.items():
            field: Any = self.fields[name]
            field.queryset = queryset
            if not (field.required or queryset.exists()):
                del self.fields[name]


class TimeForm(Form):
    starts_at = MomentField(label="When")
    place = forms.CharField(
        label="Where",
        max_length=200,
        required=False,
        help_text="A room, or how to join. Every member reads this, so name no Party.",
    )


class SittingForm(TimeForm):
    committee = forms.ModelChoiceField(Committee.objects.all(), empty_label=None)

    field_order = ["committee"]


class ClaimsField(forms.ModelMultipleChoiceField[Claim]):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, obj: Claim) -> str:
        amount = format_money(obj.amount_claimed or Decimal(0))
        return f"{obj.party.name}: {obj}, {amount} ({obj.event})"


class AgendaForm(ChoosingForm):
    claims = ClaimsField(Claim.objects.none(), label="Claims under review", required=False)


class AttendanceForm(Form):
    present = forms.MultipleChoiceField(
        label="Who is in the session now?",
        widget=forms.CheckboxSelectMultiple,
        help_text="Untick anyone who leaves. Their vote on an open motion is then not counted.",
        error_messages={"required": "Tick everyone who is present."},
    )


class MotionForm(Form):
    replaces_id = forms.UUIDField(widget=forms.HiddenInput, required=False)


class DeterminationForm(MotionForm):
    fingerprint = forms.CharField(widget=forms.HiddenInput)


class ReasonedForm(MotionForm):
    reasons = TextField(
        label="Reasons for the Lead Party", help_text="The Party will read this word for word."
    )


class PrivatelyReasonedForm(MotionForm):
    reasons = TextField(rows=3, help_text="For the minutes. The Party will not read this.")


class CloseVoteForm(Form):
    early = forms.BooleanField(label="Close the vote without waiting for them", required=False)


class MinuteForm(Form):
    seen = forms.CharField(widget=forms.HiddenInput)
    minute = TextField(
        rows=10,
        label="Note of the discussion",
        required=False,
        help_text="Motions and votes are minuted for you. Name no other Party: a member who "
        "reads this may have a conflict with it.",
    )


class ApprovalForm(Form):
    fingerprint = forms.CharField(widget=forms.HiddenInput)
