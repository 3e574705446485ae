"""Forms for a step on many claims that is previewed before it is confirmed."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms

from claims.models import Claim
from committee.casework.forms.batches import StandardReasonsForm
from committee.casework.forms.resolving import NOTE
from committee.casework.models.headings import cost_headings
from committee.casework.rules.bulk import BulkAcceptance, BulkFinding, Kind, SharedReasons
from p232site.core.forms import MoneyField, RadioField, TextField


class PreviewedForm(StandardReasonsForm):
    def __init__(self, *, claims: Sequence[Claim], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.kinds = {claim.is_black_start for claim in claims}
        self.fields["reasons"].required = False
        if True not in self.kinds:
            del self.fields["settlement_run"]

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("reasons") and data.get("settlement_run") == "":
            self.add_error("settlement_run", "Choose the Settlement Run.")

    @property
    def shared_reasons(self) -> SharedReasons:
        data = self.cleaned_data
        run = data.get("settlement_run", "")
        return SharedReasons(data["reasons"], run, data["regard_to_guidance"])


class BulkFindingForm(PreviewedForm):
    finding = RadioField(
        label="What does the committee find?",
        coerce=Kind,
        choices=[
            (Kind.METERED.value, "Set the volumes to those metered"),
            (Kind.REFUSE.value, "Refuse a heading"),
            (Kind.CAP.value, "Cap a heading at a rate per MWh"),
        ],
        error_messages={"required": "Choose what the committee finds."},
    )
    heading = forms.ChoiceField(required=False, help_text="Only to refuse or cap it.")
    rate = MoneyField(
        label="Rate, in pounds per MWh",
        help_text="Only for a cap. It is multiplied by each claim’s allowed volume.",
        min_value=Decimal("0.01"),
        required=False,
    )
    reason = TextField(
        rows=3,
        label="Reason for the finding",
        help_text="Each Lead Party will read this, so name none. Its own figures are added.",
        error_messages={"required": "Give the reason for the finding."},
    )
    field_order = ["finding", "heading", "rate", "reason"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        headings = {"": "Choose one"}
        for is_black_start in sorted(self.kinds):
            headings |= cost_headings(black_start=is_black_start)
        fields: dict[str, Any] = self.fields
        fields["heading"].choices = headings.items()
        fields["reasons"].initial = (
            "The committee allows the claim subject to its findings. It finds that the costs "
            "allowed were reasonably and prudently incurred, as a direct result of complying with "
            "the instructions or direction."
        )
        fields["reasons"].help_text = "For each claim that has no reasons of its own."

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        if not (kind := data.get("finding")):
            return
        if "heading" in data and bool(data["heading"]) == (kind == Kind.METERED):
            needless = "A heading goes only with refusing or capping. Clear it, or choose that."
            self.add_error("heading", needless if data["heading"] else "Choose the heading.")
        if "rate" in data and bool(data["rate"]) != (kind == Kind.CAP):
            needless = "A rate goes only with a cap. Clear it, or choose to cap."
            self.add_error("rate", needless if data["rate"] else "Enter the rate per MWh.")

    @property
    def bulk_finding(self) -> BulkFinding:
        data = self.cleaned_data
        return BulkFinding(data["finding"], data["reason"], data["heading"], data["rate"])


class BulkAcceptanceForm(PreviewedForm):
    topic = forms.ChoiceField(
        label="Which kind of warning do you accept?",
        widget=forms.RadioSelect,
        error_messages={
            "required": "Choose a kind of warning.",
            "invalid_choice": "None of these claims has an open warning of that kind any more.",
        },
    )
    note = NOTE
    field_order = ["topic", "note"]

    def __init__(self, *, topics: Sequence[str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        fields: dict[str, Any] = self.fields
        fields["topic"].choices = [(topic, topic) for topic in topics]
        fields["reasons"].help_text = (
            "For each claim that then stands as claimed, with no reasons and nothing else open. "
            "Its Lead Party will read them."
        )

    @property
    def acceptance(self) -> BulkAcceptance:
        return BulkAcceptance(self.cleaned_data["topic"], self.cleaned_data["note"])
