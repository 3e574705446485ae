from decimal import Decimal
from typing import Any

from django import forms

from committee.totals.actions import Preview
from committee.totals.rules import to_nearest
from p232site.core.forms import Form, RadioField, TextField


class ReleaseForm(Form):
    fingerprint = forms.CharField(widget=forms.HiddenInput)
    rounded_to = RadioField(
        label="Which figures?", coerce=Decimal, empty_value=None, required=False
    )
    reason = TextField(
        rows=3,
        label="Reason for releasing them anyway",
        help_text="Needed unless you choose the roundest. It is kept on record, and not published.",
        required=False,
    )

    def offer(self, preview: Preview) -> None:
        """List the preview's rounding steps. With no warnings, hide the rounding and reason."""
        if not preview.warnings:
            del self.fields["rounded_to"], self.fields["reason"]
            return
        field: Any = self.fields["rounded_to"]
        field.choices = [(step or "", _label(preview, step)) for step in [None, *preview.steps]]

    def conditional_fields_to_show_as_required(self) -> list[str]:
        return ["rounded_to", "reason"]


def _label(preview: Preview, step: Decimal | None) -> str:
    if step is None:
        return "Exact"
    claimed, approved = (to_nearest(t.amount, step) for t in (preview.claimed, preview.approved))
    return f"To the nearest £{step:,}: £{claimed:,.0f} claimed, £{approved:,.0f} approved"
