from django import forms

from p232site.core.forms import Form, TextField


class ReleaseForm(Form):
    fingerprint = forms.CharField(widget=forms.HiddenInput)
    reason = TextField(
        rows=3,
        label="Reason for releasing them anyway",
        help_text="It is kept on record and is not published.",
        error_messages={"required": "Give a reason for releasing figures from so few Parties."},
    )
