from typing import Any

from django import forms

from claims.models import Claim
from committee.casework.models import Guidance
from committee.casework.models.headings import ALL_HEADINGS
from committee.casework.queries.access import claims_read_by
from committee.members.models import events_open_to
from p232site.accounts.models import User
from p232site.core.forms import DateField, Form, RadioField, TextField
from p232site.market.models import Event


class GuidanceForm(Form):
    event = forms.ModelChoiceField(
        Event.objects.none(),
        empty_label="Choose one",
        error_messages={"required": "Choose the event."},
    )
    claim = forms.CharField(
        label="Claim reference",
        help_text="Leave it empty if this bears on every claim for the event.",
        required=False,
        max_length=30,
        widget=forms.TextInput({"class": "input-medium"}),
    )
    kind = RadioField(
        label="What is it?",
        choices=Guidance.Kind.choices,
        error_messages={"required": "Choose guidance or a direction to exclude costs."},
    )
    heading = forms.ChoiceField(
        label="Heading excluded",
        help_text="Only if a whole heading is excluded. No Black Start claim can then be "
        "determined, or paid, while anything is allowed under it.",
        required=False,
        choices=[("", "None"), *ALL_HEADINGS.items()],
    )
    reference = forms.CharField(
        label="The Authority’s reference",
        max_length=100,
        widget=forms.TextInput({"class": "input-medium"}),
        error_messages={"required": "Enter the Authority’s reference."},
    )
    given_on = DateField(
        label="Date given",
        help_text="Like 27/3/2026.",
        error_messages={"required": "Enter the date that it was given."},
    )
    text = TextField(
        rows=8,
        label="What it says",
        help_text="The committee reads this, and tells the Lead Party how it took account of it.",
        error_messages={"required": "Enter what it says."},
    )

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.claims = claims_read_by(user)
        field: Any = self.fields["event"]
        field.queryset = events_open_to(user)

    def clean_claim(self) -> Claim | None:
        reference, event = self.cleaned_data["claim"].upper(), self.cleaned_data.get("event")
        if not (reference and event):
            return None
        if claim := self.claims.filter(reference=reference, event=event).first():
            return claim
        raise forms.ValidationError(f"You can see no claim {reference} for {event}.")
