from django import forms

from p232site.core.forms import DateField, Form, NumberField
from pricing.rules.single_price import MOST_DAYS, USUAL_DAYS, Average


class MethodForm(Form):
    average = forms.TypedChoiceField(
        label="Average",
        coerce=Average,
        choices=[
            (Average.MEAN, "Mean, as the Code provides"),
            (Average.MEDIAN, "Median"),
            (Average.TRIMMED, "20% trimmed mean: a tenth of the days off each end"),
        ],
        initial=Average.MEAN,
        widget=forms.RadioSelect,
    )
    days = forms.IntegerField(
        label="Number of days",
        min_value=1,
        max_value=MOST_DAYS,
        initial=USUAL_DAYS,
        help_text=f"The Code provides for {USUAL_DAYS}.",
        widget=forms.TextInput({"class": "input-short", "inputmode": "numeric"}),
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
