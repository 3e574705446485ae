from typing import ClassVar

from django import forms

from p232site.core.forms import Form, TextField


class PartForm(Form):
    """One part of a draft. Half-finished answers are saved; the task list says what is lacking."""

    needed_to_lodge: ClassVar[list[str]] = []

    revision = forms.IntegerField(widget=forms.HiddenInput)

    def conditional_fields_to_show_as_required(self) -> list[str]:
        """Name the optional fields that tbxforms should not label as optional."""
        return self.needed_to_lodge


class StatementForm(PartForm):
    needed_to_lodge = ["statement", "other_changes"]

    statement = TextField(
        label="Statement of your claim",
        help_text="Say what each unit was instructed to do, what it did, and how you worked out "
        "the costs and volumes. Longer explanations can go in the evidence.",
        rows=12,
        required=False,
    )
    other_changes = TextField(
        label="Other changes in the units’ operation",
        help_text="Any change that the instructions caused, other than in exports or imports: "
        "warming up or standing by, for example (G3.3.5(a)). If there was none, say so.",
        required=False,
    )
    on_behalf_of = forms.CharField(
        label="Claimed on behalf of",
        help_text="If the costs are a Generator’s, a customer’s or a restoration contractor’s, "
        "name them. Leave this empty if they are your own.",
        max_length=200,
        required=False,
    )


class FuelStatementForm(PartForm):
    needed_to_lodge = ["statement"]

    statement = TextField(
        label="Statement of your claim",
        help_text="Say what the direction required, what the Generator did to comply, and how "
        "you worked out the costs. Longer explanations can go in the evidence.",
        rows=12,
        required=False,
    )
    on_behalf_of = forms.CharField(
        label="Claimed on behalf of",
        help_text="Name the Generator that was directed. Leave this empty if it is your own Party.",
        max_length=200,
        required=False,
    )


class EvidenceTimeForm(PartForm):
    wants_evidence_time = forms.BooleanField(
        label="Ask for 60 more Business Days for evidence", required=False
    )


class WarningNoteForm(Form):
    sentence = forms.CharField(widget=forms.HiddenInput, required=False)  # the warning, as shown
    note = TextField(
        label="Why the figures are right",
        help_text="Your signatory signs this, and the committee reads it beside the warning.",
        max_length=1000,
        required=False,
    )

    def conditional_fields_to_show_as_required(self) -> list[str]:
        return ["note"]
