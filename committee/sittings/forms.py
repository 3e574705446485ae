from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.html import escape

from claims.models import Claim, ExtensionRequest
from committee.casework.forms.batches import BatchForm
from committee.members.models import Committee
from committee.sittings.models import Choice, Sitting
from p232site.accounts.models import User
from p232site.core.amounts import format_money
from p232site.core.forms import DateField, Form, MomentField, RadioField, TextField
from p232site.core.london import format_date, format_moment
from p232site.market.models import Direction, Event, Party


class ChoosingForm(Form):
    """A form whose choices the view supplies. An optional field with no choices is left out."""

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


class RequestsField(forms.ModelMultipleChoiceField[ExtensionRequest]):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, obj: ExtensionRequest) -> str:
        return f"{obj.party.name}: {str(obj).lower()}, to {format_date(obj.until)} ({obj.event})"


class AgendaForm(ChoosingForm):
    claims = ClaimsField(Claim.objects.none(), label="Claims under review", required=False)
    requests = RequestsField(
        ExtensionRequest.objects.none(), label="Requests for more time", required=False
    )
    appeals = ClaimsField(Claim.objects.none(), label="Appeals", required=False)


class SittingField(forms.ModelChoiceField[Sitting]):
    widget = forms.RadioSelect

    def label_from_instance(self, obj: Sitting) -> str:
        return escape(f"{obj.committee}, {format_moment(obj.starts_at)}")


class ListManyForm(BatchForm):
    sitting = SittingField(
        Sitting.objects.filter(closed_at=None).select_related("committee").reverse(),
        label="Which session?",
        error_messages={"required": "Choose a session. If none is listed, arrange one first."},
    )


class DeadlineForm(ChoosingForm):
    event = forms.ModelChoiceField(Event.objects.none(), empty_label=None)
    party = forms.ModelChoiceField(Party.objects.none(), empty_label="All Parties", required=False)


class ReopeningForm(Form):
    reference = forms.CharField(
        label="Claim reference", help_text="Like BS-2026-7K4M2Q.", max_length=30
    )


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


class ExtensionForm(ReasonedForm):
    until = DateField(label="Last day", help_text="Like 27/3/2026. The time runs to midnight.")

    field_order = ["stage", "direction", "until"]


class FuelSecurityExtensionForm(ChoosingForm, ExtensionForm):
    stage = RadioField(
        label="Which claims?",
        initial=Claim.Stage.FINAL,
        choices=[(stage, stage.label) for stage in (Claim.Stage.FINAL, Claim.Stage.ANTICIPATION)],
    )
    direction = forms.ModelChoiceField(
        Direction.objects.none(), empty_label="Every direction", required=False
    )


class PrivatelyReasonedForm(MotionForm):
    reasons = TextField(rows=3, help_text="For the minutes. The Party will not read this.")


class CloseVoteForm(Form):
    early = forms.BooleanField(label="Close the vote without waiting for them", required=False)


class SpokenVoteForm(ChoosingForm):
    member = forms.ModelChoiceField(
        User.objects.none(),
        label="Who spoke?",
        widget=forms.RadioSelect,
        error_messages={"required": "Choose the member."},
    )
    choice = RadioField(
        label="How did they vote?",
        choices=Choice.choices,
        coerce=Choice,
        error_messages={"required": "Choose how they voted."},
    )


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
