from django import forms

from p232site.core.forms import Form, TextField


class SignedForm(Form):
    """Ends with a declaration and the signatory's password."""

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


class LodgingForm(SignedForm):
    declared = forms.BooleanField(
        label="I make this certification",
        error_messages={"required": "Tick the box to sign."},
    )
    seen = forms.CharField(widget=forms.HiddenInput)


class WithdrawalForm(SignedForm):
    field_order = ["reason"]

    reason = TextField(label="Why you are withdrawing it", rows=4, required=False)
