"""The baseline and the rates of each of a draft's units, as one table."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms

from claims.forms.drafts import PartForm
from claims.schedules.queries.unit_rows import UnitRow
from claims.schedules.rules.lines import LARGEST_COST
from claims.schedules.rules.rates import Method
from p232site.core.amounts import round_money
from p232site.core.forms import MoneyField, PriceField
from pricing.rules.volumes import Baseline

RATE_LABELS = {
    "fuel": "Fuel for each MWh (£)",
    "standby": "Standby for each hour (£)",
    "other": "Each start (£)",
}
BASELINE_LABELS = {Baseline.ZERO: "Zero", Baseline.NOTIFIED: "As notified"}


class UnitsForm(PartForm):
    """A unit has no field for anything that would overwrite figures typed period by period."""

    def __init__(self, *, rows: Sequence[UnitRow], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.rows = rows
        for row in rows:
            fields = {name: rate_field(name) for name in RATE_LABELS if name not in row.typed}
            if row.baselines and row.baselines != [_baseline_in_use(row)]:
                fields["baseline"] = _baseline_field(row)
            for name, field in fields.items():
                field.label = field.widget.attrs["aria-label"] = f"{field.label}, {row.code}"
                field.show_hidden_initial = True  # for `merged`
                self.fields[f"{name}-{row.code}"] = field

    def field_of(self, row: UnitRow, name: str) -> forms.BoundField | None:
        return self[key] if (key := f"{name}-{row.code}") in self.fields else None

    def clean(self) -> None:
        if not self.errors:
            methods = ((row, self._method(row)) for row in self.rows)
            self.cleaned_data["methods"] = {
                row.code: method for row, method in methods if method != Method.at(row.rates)
            }

    def _method(self, row: UnitRow) -> Method:
        """Return the row as typed, with a baseline only if it has been changed."""
        typed = {name: self.cleaned_data.get(f"{name}-{row.code}") for name in RATE_LABELS}
        chosen = self.cleaned_data.get(f"baseline-{row.code}")
        baseline = Baseline(chosen) if chosen and chosen != _baseline_in_use(row) else None
        return Method.at({name: rate for name, rate in typed.items() if rate is not None}, baseline)


def values_of(rows: Sequence[UnitRow]) -> dict[str, Any]:
    """Return what is saved, by the name of each field that the rows could have."""
    values: dict[str, Any] = {}
    for row in rows:
        values |= {f"{name}-{row.code}": _plain(row.rates.get(name)) for name in RATE_LABELS}
        values[f"baseline-{row.code}"] = _baseline_in_use(row) or ""
    return values


def _baseline_in_use(row: UnitRow) -> Baseline | None:
    return row.baseline if row.total.line_count else None


def _plain(rate: Decimal | None) -> Decimal | None:
    """Drop the zeros that follow the pence."""
    return rate and (round_money(rate) if round_money(rate) == rate else rate.normalize())


def rate_field(heading: str) -> forms.Field:
    kind, most = (PriceField, 100_000) if heading == "fuel" else (MoneyField, LARGEST_COST)
    field = kind(label=RATE_LABELS[heading], required=False, min_value=0, max_value=most)
    field.widget.attrs |= {"class": "input-cell", "inputmode": "decimal"}
    return field


def _baseline_field(row: UnitRow) -> forms.Field:
    choices = [(each.value, BASELINE_LABELS[each]) for each in row.baselines]
    unchosen = [] if _baseline_in_use(row) else [("", "Choose")]
    return forms.ChoiceField(label="Baseline", choices=unchosen + choices, required=False)
