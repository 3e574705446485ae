import re
from typing import Any

from django import forms

from p232site.core.forms import DateField, Form, MomentField, RadioField, TextField
from p232site.market.models import BMUnit, Direction, Event, Instruction, Party
from p232site.market.rules.fuel_types import FUEL_TYPES
from p232site.market.rules.panel_minutes import Minute

GRID_CODE_BASES = [
    choice for choice in Instruction.Basis.choices if choice[0] != Instruction.Basis.DIRECTION
]


class WholeNumberField(forms.IntegerField):
    widget = forms.TextInput({"class": "input-short", "inputmode": "numeric"})


class BMUnitsField(TextField):
    """BM Unit IDs, as typed or pasted. The register is too long for a list to pick from."""

    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("label", "BM Unit IDs")
        kwargs.setdefault("help_text", "One or more, separated by commas or on separate lines.")
        super().__init__(rows=3, **kwargs)

    def clean(self, value: Any) -> list[BMUnit]:
        codes = list(dict.fromkeys(re.findall(r"[^\s,;]+", super().clean(value).upper())))
        if self.required and not codes:
            raise forms.ValidationError("Enter at least one BM Unit ID.")
        units = BMUnit.objects.in_bulk(codes, field_name="code")
        if unknown := [code for code in codes if code not in units]:
            raise forms.ValidationError(f"The BM Unit register has no {', '.join(unknown)}.")
        return [units[code] for code in codes]


class PartyField(forms.CharField):
    """A Party, entered as its Party ID."""

    widget = forms.TextInput({"class": "input-medium"})

    def clean(self, value: Any) -> Party | None:
        code = super().clean(value).upper()
        party = Party.objects.filter(code=code).first()
        if code and party is None:
            raise forms.ValidationError(f"The register has no Party with the ID {code}.")
        return party


class MinuteForm(Form):
    """The date and minute reference of a decision of the Panel."""

    decided_on = DateField(label="Date of the Panel's decision", help_text="Like 27/3/2026.")
    minute_reference = forms.CharField(
        label="Minute reference", max_length=100, widget=forms.TextInput({"class": "input-medium"})
    )


def minute_from(data: dict[str, Any]) -> Minute:
    return Minute(data["decided_on"], data["minute_reference"])


class NoticeForm(Form):
    title = forms.CharField(max_length=200, help_text="It is also the subject of the email.")
    text = TextField(label="The notice", rows=10)


class EventForm(Form):
    kind = RadioField(label="What has happened?", choices=Event.Kind.choices)
    name = forms.CharField(
        label="Name",
        max_length=200,
        help_text="Everyone will see it. For example, Total Shutdown of March 2026.",
    )
    began_at = MomentField(
        label="When it began",
        help_text="The start of the shutdown, or of the Security Period, in London time. "
        "Like 27/3/2026 16:52.",
    )
    edition = RadioField(
        label="Edition of the claims procedure",
        choices=Event.Edition.choices,
        initial=Event.Edition.ALTERNATIVE,
        help_text="Section G follows the Alternative.",
    )


class ResumptionForm(MinuteForm):
    field_order = ["day", "period"]

    day = DateField(label="Settlement Day of resumption", help_text="Like 27/3/2026.")
    period = WholeNumberField(
        label="First Settlement Period of normal trading",
        help_text="Period 1 starts at midnight, and each lasts half an hour.",
    )


class NormalOperationForm(Form):
    returned_at = MomentField(label="When normal operation returned")


class SecurityPeriodEndForm(Form):
    ends_at = MomentField(label="When the Security Period ends")


class InstructionForm(Form):
    bm_units = BMUnitsField()
    basis = RadioField(label="Grid Code provision", choices=GRID_CODE_BASES)
    starts_at = MomentField(label="From")
    ends_at = MomentField(label="Until")
    reference = forms.CharField(label="System Operator's reference", max_length=100, required=False)
    text = TextField(label="What the units were told to do", rows=3, required=False)


class SecretariatInstructionForm(InstructionForm):
    lead_party = PartyField(
        label="Party ID of another Lead Party",
        help_text="Only if the register is wrong about who led these units at the time.",
        required=False,
    )
    lead_party_reason = TextField(label="Why that Party?", rows=2, max_length=1000, required=False)


class LeadPartyForm(Form):
    party = PartyField(label="Party ID of the Lead Party at the time")
    reason = TextField(
        label="Reason", rows=3, max_length=1000, help_text="The committee will read this."
    )


class LeadPartiesForm(Form):
    """Who led a directed BM Unit at first, and a pair of fields for each hand-over."""

    first = PartyField(label="Party ID of its Lead Party when the direction was given")
    reason = TextField(
        label="How you know", rows=3, max_length=1000, help_text="The committee will read this."
    )

    def __init__(self, *args: Any, hand_overs: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.numbers = range(1, hand_overs + 1)
        for n in self.numbers:
            self.fields[f"party_{n}"] = PartyField(
                label=f"Hand-over {n}: Party ID of the new Lead Party", required=False
            )
            self.fields[f"day_{n}"] = DateField(
                label=f"Hand-over {n}: its first day", required=False, help_text="Like 27/3/2026."
            )
        self.fields["reason"] = self.fields.pop("reason")

    def clean(self) -> dict[str, Any]:
        data, hand_overs = self.cleaned_data, []
        for n in self.numbers:
            names = (f"day_{n}", f"party_{n}")
            day, party = (data.pop(name, None) for name in names)
            if day and party:
                hand_overs.append((day, party))
            elif (day or party) and not any(name in self.errors for name in names):
                self.add_error(names[bool(day)], "Give both the Party and its day, or neither.")
        return data | {"hand_overs": hand_overs}


class ReasonForm(Form):
    reason = TextField(label="Reason", rows=3, max_length=1000)


class TableForm(Form):
    file = forms.FileField(label="File", help_text="CSV or Excel.")


class SuspensionForm(Form):
    met_at = forms.DateTimeField(widget=forms.HiddenInput)


class DirectionForm(Form):
    kind = RadioField(label="Kind of direction", choices=Direction.Kind.choices)
    reference = forms.CharField(
        label="Its reference", max_length=100, widget=forms.TextInput({"class": "input-medium"})
    )
    text = TextField(
        label="Its words",
        help_text="They are published, unless the direction is to Generators.",
    )
    given_at = MomentField(label="When it was given")
    starts_at = MomentField(label="When it takes effect")
    ends_at = MomentField(
        label="When it ends",
        required=False,
        help_text="Leave this empty if it runs until further notice.",
    )
    bm_units = BMUnitsField(
        required=False,
        help_text="Only for a direction to Generators: the units whose Lead Parties may claim. "
        "Separate them by commas or put them on separate lines.",
    )


class DirectedUnitsForm(Form):
    bm_units = BMUnitsField()


class DirectionEndForm(Form):
    notice_given_at = MomentField(label="When the notice was given")
    ends_at = MomentField(label="When the direction ends")


class BusinessDayForm(Form):
    day = DateField(label="Date", help_text="Like 27/3/2026.")
    is_business_day = RadioField(
        label="What is it to be?",
        choices=[("no", "Not a Business Day"), ("yes", "A Business Day")],
        coerce=lambda answer: answer == "yes",
    )
    reason = forms.CharField(
        label="Reason", max_length=200, help_text="For example, the name of a new bank holiday."
    )


class DirectionDatesForm(Form):
    given_at = DirectionForm.base_fields["given_at"]
    starts_at = DirectionForm.base_fields["starts_at"]
    ends_at = DirectionForm.base_fields["ends_at"]
    reason = TextField(label="Reason", rows=3, max_length=1000, help_text="This is published.")


class FuelTypeForm(Form):
    all = forms.BooleanField(required=False)
    fuel_type = forms.ChoiceField(
        choices=[("", "Choose"), *FUEL_TYPES.items(), ("register", "As in the register")],
        error_messages={"required": "Choose a fuel type."},
    )
