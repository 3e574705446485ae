from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import product
from typing import Any, NamedTuple

from django import forms
from django.utils.html import escape
from tbxforms.choices import Choice

from claims.forms.cells import as_cell
from claims.forms.drafts import PartForm
from claims.forms.evidence import FilesField
from claims.models import Claim, ExceptionalCost
from claims.rules.restating import Cost, Costs
from p232site.core.amounts import ZERO, format_money
from p232site.core.forms import DateField, MoneyField, RadioField, TextField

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

    stage = RadioField(
        label="Which claim is this?",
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


class CostRow(NamedTuple):
    label: str
    guidance: str
    before: Decimal
    new: forms.BoundField | None
    to_date: forms.BoundField


class CostsForm(PartForm):
    """A Fuel Security claim's costs by heading, before and in the Security Period. Blank is zero.

    After an earlier claim, either what is new or the total to date can be typed (CLAIM-11).
    """

    def __init__(
        self, *args: Any, anticipated: bool, before: Costs | None = None, **kwargs: Any
    ) -> None:
        """`before` are the costs on the last claim, which this one states again."""
        super().__init__(*args, **kwargs)
        self.restates, self.rows = bool(before), list[CostRow]()
        self.anticipated = anticipated
        stretches = list(_STRETCHES) if anticipated else ["security_period"]
        for heading, stretch in product(Heading, stretches):
            name, label = f"{heading}_{stretch}", f"{heading.label} {_STRETCHES[stretch]}"
            was = getattr((before or {}).get(str(heading.label), Cost()), stretch)
            to_date, new = self._cell(name, f"{label} (£)"), None
            if before:
                new = self._cell(f"{name}_new", f"{heading.label}, new {_STRETCHES[stretch]} (£)")
                new.field.initial = ((self.initial.get(name) or ZERO) - was) or None
            guidance = _GUIDANCE.get(heading, "") if stretch == stretches[0] else ""
            self.rows.append(CostRow(label, guidance, was, new, to_date))
        if before:
            self.fields["correction_reason"] = TextField(
                label="If a figure is lower than you stated before, say why",
                help_text="Only to correct a mistake. New costs go in the column for what is new.",
                rows=3,
                max_length=2000,
                required=False,
            )

    def _cell(self, name: str, label: str) -> forms.BoundField:
        self.fields[name] = as_cell(MoneyField(required=False), label)
        return self[name]

    def clean(self) -> None:
        """Work out each total to date from its new cost, unless the total itself was changed."""
        data = self.cleaned_data
        for row in self.rows:
            if not row.new or row.new.name not in self.data or row.new.errors or row.to_date.errors:
                continue
            name, saved = row.to_date.name, self.initial.get(row.to_date.name) or ZERO
            typed, implied = data[name] or ZERO, row.before + (data[row.new.name] or ZERO)
            if typed == saved:
                data[name] = implied
            elif implied not in (saved, typed):
                self.add_error(
                    name,
                    f"With what is new it comes to {format_money(implied)}, not "
                    f"{format_money(typed)}. Change only one of the two.",
                )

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
    needed_to_lodge = ["first_day", "last_day", "uploads", "was_mistyped"]

    name = forms.CharField(
        label="Generator",
        help_text="Needed only if the claim rests on more than one.",
        max_length=200,
        required=False,
    )
    bm_units = forms.MultipleChoiceField(
        label="Its BM Units", widget=forms.CheckboxSelectMultiple, required=False
    )
    first_day = DateField(label="First day of its costs", required=False)
    last_day = DateField(
        label="Last day of its costs",
        help_text="Change these days only if its costs are for part of the claim’s.",
        required=False,
    )
    director = forms.CharField(
        label="Name of the director who signs it",
        max_length=200,
        error_messages={"required": "Enter the director’s name."},
    )
    amount = MoneyField(
        label="Amount that it gives (£)",
        error_messages={"required": "Enter the amount in the statement."},
    )
    uploads = FilesField(label="The signed statement", several=False, required=False)
    was_mistyped = forms.BooleanField(
        label="This is the same file as before. It gives this amount, and we mistyped the last",
        required=False,
    )

    def __init__(
        self, *args: Any, units: Sequence[str] = (), may_correct: bool = False, **kwargs: Any
    ) -> None:
        """`may_correct` offers to enclose the same file again, for a corrected amount."""
        super().__init__(*args, **kwargs)
        if not may_correct:
            del self.fields["was_mistyped"]
        bm_units: Any = self.fields["bm_units"]
        bm_units.choices = [(code, escape(code)) for code in units]
        if len(units) < 2:  # One BM Unit can have only one Generator.
            del self.fields["name"], self.fields["bm_units"]
