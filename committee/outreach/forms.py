from typing import Any

from django import forms

from claims.forms.evidence import FilesField
from claims.models import Claim, ExceptionalCost
from p232site.core.forms import DateField, Form, MomentField, MoneyField, RadioField, TextField
from p232site.market.forms import PartyField
from p232site.market.models import Direction, Event

STRETCHES = {"anticipation": "in anticipation", "security_period": "in the Security Period"}


class ChaseForm(Form):
    note = TextField(
        rows=4,
        max_length=2000,
        label="Anything to add",
        help_text="It goes to every Party that is chased, so name none of them.",
        required=False,
    )


class _ReadFromPaper(Form):
    received_at = MomentField(
        label="When it was received", help_text="As stamped on it, like 27/3/2026 16:52."
    )
    total = MoneyField(
        label="Total costs on the form (£)",
        help_text="Avoidable Costs, before the value of the volume; or Exceptional Costs to date.",
    )


class PaperCheckForm(_ReadFromPaper):
    compared = forms.BooleanField(
        label="The Party, the signatory and the figures above are as on the scan",
        error_messages={"required": "Compare them with the scan, then tick the box."},
    )


class PaperForm(_ReadFromPaper):
    party = PartyField(label="Party ID")
    signatory = forms.CharField(label="Who signed it", max_length=200)
    email = forms.EmailField(
        label="Email address on the form",
        help_text="It is told when the claim is lodged, as are any of the Party’s own people.",
        required=False,
    )
    statement = TextField(help_text="Copy it, or say where it is in the scan.")
    scan = FilesField(label="Scan of the whole claim", several=False)
    on_behalf_of = forms.CharField(label="Claimed on behalf of", max_length=200, required=False)
    amends = forms.CharField(
        label="Reference of the claim that it amends",
        help_text="That claim is replaced when this one is lodged.",
        max_length=20,
        required=False,
    )
    field_order = [
        *("party", "received_at", "signatory", "email"),
        *("on_behalf_of", "amends", "statement", "other_changes", "scan"),
    ]

    def __init__(self, *, event: Event, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.event = event
        if event.is_black_start:
            self.fields["other_changes"] = TextField(
                label="Other changes in the units’ operation",
                help_text="Copy it, or say where it is. Leave it empty if the paper is silent.",
                rows=3,
                required=False,
            )
            self.fields["schedule"] = forms.FileField(
                label="Its schedule, as a workbook or CSV file",
                help_text="With the headings BM Unit, Settlement Date, Settlement Period, Fuel, "
                "Volume (MWh), and any other heading of cost.",
            )
            self.order_fields(self.field_order)
            return
        directions = event.directions.filter(kind=Direction.Kind.GENERATOR)
        self.fields["direction"] = forms.ModelChoiceField(directions, empty_label="Choose one")
        self.fields["stage"] = RadioField(choices=Claim.Stage.choices)
        self.fields["costs_to"] = DateField(label="Last day of an interim claim", required=False)
        for heading in ExceptionalCost.Heading:
            for stretch, words in STRETCHES.items():
                label = f"{heading.label} {words} (£)"
                self.fields[f"{heading}_{stretch}"] = MoneyField(label=label, required=False)
        self.fields["correction_reason"] = TextField(
            label="Its reason for any figure that is lower than on the last claim",
            rows=3,
            max_length=2000,
            required=False,
        )
        self.fields["director"] = forms.CharField(
            label="Directors whose signed statements are in the scan",
            help_text="If there are none, leave it empty: the committee is told so.",
            max_length=200,
            required=False,
        )
        self.fields["director_amount"] = MoneyField(
            label="Total of those statements (£)", required=False
        )

    def clean_amends(self) -> Claim | None:
        if not (reference := self.cleaned_data["amends"].upper()):
            return None
        if claim := Claim.objects.lodged().filter(event=self.event, reference=reference).first():
            return claim
        raise forms.ValidationError(f"No claim {reference} has been lodged for this event.")

    def clean(self) -> None:
        data = self.cleaned_data
        if "director_amount" in data and bool(data.get("director")) == (
            data["director_amount"] is None
        ):
            self.add_error(
                "director_amount", "Give both the directors and their total, or neither."
            )
