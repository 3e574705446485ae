from typing import Any

from django import forms
from django.utils.html import escape

from claims.forms.evidence import FilesField
from p232site.core.forms import DateField, Form, MoneyField, TextField
from p232site.files.models import StoredFile


class SignedForm(Form):
    declared = forms.BooleanField(
        label="I am a director or a Category A Authorised Person of the Lead Party",
        error_messages={"required": "Tick the box to sign."},
    )
    password = forms.CharField(
        label="Your password",
        help_text="Entering it again is your signature.",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password", "class": "input-medium"}),
        error_messages={"required": "Enter your password to sign."},
    )

    def offer(self, files: list[StoredFile]) -> None:
        """Add tick boxes for the files that a colleague uploaded. Only ticked ones are sent."""
        if by_key := {str(file.pk): file for file in files}:
            self.fields["enclosed"] = forms.TypedMultipleChoiceField(
                label="Files already uploaded",
                choices=[(key, escape(file.name)) for key, file in by_key.items()],
                coerce=by_key.get,
                initial=list(by_key),
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )
            self.order_fields([*(self.field_order or ()), "enclosed"])


class LodgingForm(SignedForm):
    declared = forms.BooleanField(
        label="I make this certification",
        error_messages={"required": "Tick the box to sign."},
    )
    seen = forms.CharField(widget=forms.HiddenInput)
    acknowledged = forms.BooleanField(
        label="I have read the warnings, and the figures are as I intend",
        error_messages={"required": "Read the warnings, then tick the box or change the figures."},
    )
    field_order = ["acknowledged"]

    def __init__(self, *args: Any, has_warnings: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not has_warnings:
            del self.fields["acknowledged"]


class WithdrawalForm(SignedForm):
    field_order = ["reason"]

    reason = TextField(label="Why you are withdrawing it", rows=4, required=False)


class ExtensionForm(SignedForm):
    field_order = ["until", "reasons"]

    until = DateField(
        label="The date you need until",
        help_text="Like 27/3/2026. The committee may grant less time or more.",
        error_messages={"required": "Enter the date you need until."},
    )
    reasons = TextField(
        label="Your exceptional reasons",
        help_text="Say what is holding you up, and why you could not have avoided it.",
        error_messages={"required": "Give your reasons."},
    )


class AppealForm(SignedForm):
    field_order = ["grounds", "amount_sought", "uploads"]

    grounds = TextField(
        label="Your grounds",
        help_text="Say what the new evidence is, and how it bears on the decision.",
        rows=8,
        error_messages={"required": "Give your grounds."},
    )
    amount_sought = MoneyField(
        label="The total you now seek (£)",
        help_text="Including anything already awarded. It cannot be more than you first claimed.",
        min_value=0,
        error_messages={"required": "Enter the total you seek."},
    )
    uploads = FilesField(label="New evidence", required=False)
