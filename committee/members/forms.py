from typing import Any

from django import forms
from django.db.models import QuerySet

from committee.members.models import Capacity, Committee
from p232site.accounts.models import Role, User
from p232site.core.forms import DateField, Form, RadioField, TextField
from p232site.market.forms import MinuteForm
from p232site.market.models import Party


class PersonField(forms.ModelChoiceField[User]):
    def label_from_instance(self, obj: User) -> str:
        return f"{obj.name} ({obj.email})"


class TermsForm(MinuteForm):
    name = forms.CharField(
        max_length=200, help_text="Notices say that this is who decided the claim."
    )
    terms_of_reference = TextField(rows=8, help_text="The powers that the Panel has delegated.")

    field_order = ["name", "parent", "terms_of_reference"]


class CommitteeForm(TermsForm):
    parent = forms.ModelChoiceField(
        Committee.objects.filter(parent=None),
        label="Sub-committee of",
        required=False,
        empty_label="None: it decides claims itself",
        help_text="A sub-committee advises its committee and decides nothing.",
    )


class AppointmentForm(MinuteForm):
    person = PersonField(
        User.objects.filter(is_active=True),
        empty_label="Choose a person",
        help_text="They need an account first. An administrator can invite them.",
    )
    capacity = RadioField(
        label="Appointed as",
        coerce=Capacity,
        choices=[
            (Capacity.MEMBER, "Member: reviews claims and votes"),
            (Capacity.CHAIR, "Chair: a member who also closes votes and approves minutes"),
            (Capacity.EXPERT, "Expert: advises on claims referred to them, with no vote"),
            (Capacity.SECRETARY, "Secretary: from the secretariat, with no vote"),
        ],
    )
    first_day = DateField()
    last_day = DateField(required=False, help_text="Leave empty if the Panel set no end.")

    field_order = ["person", "capacity", "first_day", "last_day"]


class EndAppointmentForm(Form):
    last_day = DateField(required=False, help_text="Leave empty to end it now.")
    reason = TextField(rows=2, help_text="Give the Panel minute reference, if there is one.")


class UndertakingForm(Form):
    agreed = forms.BooleanField(
        label="I give this undertaking",
        error_messages={"required": "Tick the box to give the undertaking."},
    )


class NoConflictForm(Form):
    parties = forms.ModelMultipleChoiceField(
        Party.objects.none(),
        label="I have no conflict of interest with",
        widget=forms.CheckboxSelectMultiple,
        help_text="Untick any Party that you have an interest in, or are not sure about.",
        error_messages={"required": "Tick at least one Party."},
    )
    confirmed = forms.BooleanField(
        label="I have read the list, and this declaration is true",
        error_messages={"required": "Confirm that the declaration is true."},
    )

    def __init__(self, *, parties: QuerySet[Party], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        field: Any = self.fields["parties"]
        field.queryset, field.initial = parties, parties


class ConflictForm(Form):
    party = forms.ModelChoiceField(Party.objects.all(), empty_label="Choose a Party")
    interest = TextField(
        rows=3,
        label="What is the interest?",
        help_text="For example employment, shares, advice given or a close relative's job.",
    )


class RecordConflictForm(ConflictForm):
    person = PersonField(
        User.objects.with_role(Role.COMMITTEE),
        label="Member or expert",
        empty_label="Choose a person",
    )

    field_order = ["person"]


class LiftConflictForm(Form):
    reason = TextField(rows=3, label="Why is it no longer a conflict?")
