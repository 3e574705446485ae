from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from django import forms
from tbxforms.choices import Choice
from tbxforms.layout import HTML, Div, Fieldset, Layout

from claims.forms.drafts import PartForm
from claims.forms.evidence import FilesField
from claims.models import Claim, ExceptionalCost
from claims.queries.series import ZERO
from claims.rules.restating import Cost, Costs
from p232site.core.amounts import format_money
from p232site.core.forms import DateField, MoneyField, TextField

Heading = ExceptionalCost.Heading

_STRETCHES = {"anticipation": "in anticipation", "security_period": "in the Security Period"}
_GUIDANCE = {
    Heading.FUEL: "Dearer or extra fuel, and its transport and storage.",
    Heading.INSURANCE: "Extra premiums.",
    Heading.FINANCING: "Interest and fees on the money that complying tied up.",
    Heading.OVERHEAD: "Extra staff and administration.",
    Heading.MAINTENANCE: "Extra wear, and outages that had to be moved.",
    Heading.EMISSIONS: "Allowances and charges for extra emissions.",
    Heading.DAMAGES: "Sums paid to others because you complied.",
    Heading.INDUSTRY_CHARGES: "Extra imbalance, network and other industry charges.",
    Heading.OTHER: "Anything else. Explain it in your statement.",
}


class PeriodForm(PartForm):
    needed_to_lodge = ["costs_to"]

    stage = forms.ChoiceField(
        label="Which claim is this?",
        widget=forms.RadioSelect,
        choices=Claim.Stage.choices,
        error_messages={"required": "Choose one."},
    )
    costs_to = DateField(
        label="For an interim claim, the date it runs to",
        help_text="Today or up to 60 days ago, like 27/3/2026.",
        required=False,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        hints = [
            "Costs between the direction and the start of the Security Period. Lodge it within "
            "60 days of that start.",
            "Costs so far, to be paid without waiting. Lodge it before the Security Period ends.",
            "All costs under the direction. Lodge it within 60 days of the Security Period’s end.",
        ]
        # Django's own setter would turn each Choice back into a pair, and lose its hint.
        stage: Any = self.fields["stage"]
        stage._choices = [
            Choice(*choice, hint=hint)
            for choice, hint in zip(Claim.Stage.choices, hints, strict=True)
        ]


class CostsForm(PartForm):
    """Each heading, in each stretch that the direction has. An empty box is zero."""

    def __init__(
        self, *args: Any, anticipated: bool, before: Costs | None = None, **kwargs: Any
    ) -> None:
        """`before` are the costs on the last claim, which this one states again."""
        super().__init__(*args, **kwargs)
        stretches = list(_STRETCHES) if anticipated else ["security_period"]
        groups = []
        for heading, guidance in _GUIDANCE.items():
            names = [f"{heading}_{stretch}" for stretch in stretches]
            for name, stretch in zip(names, stretches, strict=True):
                label = f"{heading.label} {_STRETCHES[stretch]} (£)"
                self.fields[name] = MoneyField(label=label, required=False)
                if was := getattr((before or {}).get(str(heading.label), Cost()), stretch):
                    self.fields[name].help_text = f"Stated before: {format_money(was)}"
            hint = HTML(f'<p class="tbxforms-hint">{guidance}</p>')
            row = Div(*names, css_class="columns columns-even")
            groups.append(Fieldset(hint, row, legend=heading.label, legend_tag="h2"))
        if before:
            groups.append("correction_reason")
            self.fields["correction_reason"] = TextField(
                label="If a figure is lower than you stated before, say why",
                help_text="Only to correct a mistake. If you have entered just the new costs, add "
                "the earlier ones to them instead.",
                rows=3,
                max_length=2000,
                required=False,
            )
        self.helper.layout = Layout("revision", *groups)

    def conditional_fields_to_show_as_required(self) -> list[str]:
        return list(self.fields)

    @staticmethod
    def values_of(costs: Iterable[ExceptionalCost]) -> dict[str, Decimal | None]:
        return {
            f"{cost.heading}_{stretch}": getattr(cost, stretch) or None
            for cost in costs
            for stretch in _STRETCHES
        }

    @staticmethod
    def costs_in(data: Mapping[str, Any]) -> dict[str, tuple[Decimal, Decimal]]:
        return {
            name: (
                data.get(f"{name}_anticipation") or ZERO,
                data.get(f"{name}_security_period") or ZERO,
            )
            for name in Heading.values
        }


class DirectorsStatementForm(PartForm):
    needed_to_lodge = ["uploads"]

    director = forms.CharField(
        label="Name of the director who signed it",
        max_length=200,
        error_messages={"required": "Enter the director’s name."},
    )
    amount = MoneyField(
        label="Amount that it gives (£)",
        error_messages={"required": "Enter the amount in the statement."},
    )
    uploads = FilesField(label="The signed statement", several=False, required=False)
