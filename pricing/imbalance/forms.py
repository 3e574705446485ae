from decimal import Decimal
from typing import Any

from django import forms

from p232site.core.errors import Refused
from p232site.core.forms import DateField, Form, NumberField, PriceField, RadioField, TextField
from p232site.files.tables import cells
from p232site.market.forms import WholeNumberField
from pricing.imbalance.queries.comparison import MOST_METHODS
from pricing.rules.single_price import MOST_DAYS, USUAL_DAYS, USUAL_TRIM, Average


class MethodForm(Form):
    average = RadioField(
        label="Average",
        coerce=Average,
        choices=[
            (Average.MEAN, "Mean, as the Code provides"),
            (Average.MEDIAN, "Median"),
            (Average.TRIMMED, "Trimmed mean"),
        ],
        initial=Average.MEAN,
    )
    days = WholeNumberField(
        label="Number of days",
        min_value=1,
        max_value=MOST_DAYS,
        initial=USUAL_DAYS,
        help_text=f"The Code provides for {USUAL_DAYS}.",
    )
    trim_percent = WholeNumberField(
        label="Trim",
        initial=USUAL_TRIM,
        help_text="For the trimmed mean only: the percentage of days dropped, half at each end.",
    )
    multiplier = NumberField(
        label="Multiplier",
        places=6,
        max_value=100,
        initial=1,
        help_text="For indexation: 1.05 adds 5%. Leave it at 1 for none.",
    )


class ApprovalForm(Form):
    approved_on = DateField(label="Date of the approval", help_text="Like 27/3/2026.")
    reference = forms.CharField(
        label="The Authority's reference",
        max_length=100,
        widget=forms.TextInput({"class": "input-medium"}),
    )


class PriceTableForm(Form):
    prices = TextField(
        label="The 48 prices",
        rows=12,
        help_text="In pounds per MWh, one to a line, from period 1 to period 48. You can paste a "
        "column from a spreadsheet.",
    )
    explanation = TextField(
        label="What the table rests on", rows=3, help_text="This is published with the price."
    )

    def clean_prices(self) -> list[Decimal]:
        lines = filter(None, map(str.strip, self.cleaned_data["prices"].splitlines()))
        prices: list[Decimal] = []
        for number, line in enumerate(lines, start=1):
            try:
                prices.append(cells.price(line))
            except Refused as refusal:
                raise forms.ValidationError(f"Period {number}: {refusal}") from refusal
        return prices


class TableCorrectionForm(PriceTableForm):
    explanation = None  # type: ignore[assignment]  # a correction rests on what the table did
    reason = TextField(
        label="What was mistyped",
        rows=3,
        max_length=1000,
        help_text="This is published with the corrected price.",
    )


class MethodCorrectionForm(Form):
    multiplier = NumberField(
        label="Multiplier",
        places=6,
        max_value=100,
        required=False,
        help_text="Change it only if it is not the one that the Panel chose. 1.05 adds 5%.",
    )
    reason = TextField(
        label="What was mistyped",
        rows=3,
        max_length=1000,
        required=False,
        help_text="Needed if you change the multiplier. It is published with the corrected price.",
    )


class ComparisonForm(Form):
    methods = forms.MultipleChoiceField(
        label="Methods", help_text=f"Up to {MOST_METHODS}.", widget=forms.CheckboxSelectMultiple
    )
    credit_price = PriceField(
        label="Credit Assessment Price",
        required=False,
        min_value=0,
        max_value=10**6,
        help_text="In pounds per MWh, to draw as a line for reference.",
    )

    def __init__(self, *args: Any, methods: list[tuple[str, str]], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["methods"].choices = methods  # type: ignore[attr-defined]

    def clean_methods(self) -> list[str]:
        methods: list[str] = self.cleaned_data["methods"]
        if len(methods) > MOST_METHODS:
            raise forms.ValidationError(f"Choose no more than {MOST_METHODS} methods at a time.")
        return methods


class ExclusionForm(Form):
    day = DateField(label="Settlement Day", help_text="Like 27/3/2026.")
    first_period = WholeNumberField(
        label="First period",
        required=False,
        help_text="Leave both periods empty for the whole day.",
    )
    last_period = WholeNumberField(
        label="Last period", required=False, help_text="Leave this empty for a single period."
    )
    reason = forms.CharField(
        label="Reason",
        max_length=300,
        help_text="This is published with any price that leaves these periods out.",
    )
