"""Typing costs and volumes in: period by period, or as totals for a run of periods."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms

from claims.forms.cells import as_cell
from claims.forms.drafts import PartForm
from claims.forms.units import RATE_LABELS, rate_field
from claims.schedules.rules.lines import (
    FIGURES,
    HEADINGS,
    LARGEST_COST,
    LARGEST_VOLUME_MWH,
    VOLUME_GUIDANCE,
    Line,
    clock,
)
from claims.schedules.rules.rates import Method
from p232site.core.forms import Form, MoneyField, NumberField, PriceField, RadioField, VolumeField
from p232site.core.periods import SettlementPeriod
from pricing.rules.compensation import HIGHEST_TLM, LOWEST_TLM
from pricing.rules.volumes import Baseline


def figure_fields(*, with_tlm: bool = False, periods: int = 1) -> dict[str, NumberField]:
    """Return the fields for one period's figures, or for the totals of a run of `periods`."""
    largest_cost, largest_volume = periods * LARGEST_COST, periods * LARGEST_VOLUME_MWH
    fields: dict[str, NumberField] = {
        name: MoneyField(
            label=f"{label} (£)",
            help_text=guidance,
            required=False,
            min_value=0 if name == "savings" else -largest_cost,
            max_value=largest_cost,
        )
        for name, label, guidance in HEADINGS
    }
    fields["volume_mwh"] = VolumeField(
        label="Volume (MWh)",
        help_text=VOLUME_GUIDANCE,
        required=False,
        min_value=-largest_volume,
        max_value=largest_volume,
    )
    if with_tlm:
        fields["tlm"] = NumberField(
            label="Loss multiplier",
            help_text="Your estimate, for a period outside a suspension. If it is blank we use 1.",
            required=False,
            places=9,
            min_value=LOWEST_TLM,
            max_value=HIGHEST_TLM,
        )
    return fields


class Row(NamedTuple):
    period: SettlementPeriod
    clock: str
    cells: list[forms.BoundField]


class PeriodsForm(PartForm):
    """One unit's figures for one day. A wholly blank row has no line; any other blank is zero."""

    def __init__(
        self,
        *,
        bm_unit: str,
        periods: Sequence[SettlementPeriod],
        with_tlm: bool,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.bm_unit, self.periods = bm_unit, periods
        self.columns = figure_fields(with_tlm=with_tlm)
        for period in periods:
            for name, field in figure_fields(with_tlm=with_tlm).items():
                label = f"{field.label}, period {period.number}"
                self.fields[f"{name}-{period.number}"] = as_cell(field, label)
        # The rates in force when the page opened, which Undo can bring back.
        for heading in RATE_LABELS:
            self.fields[f"rate-{heading}"] = rate = rate_field(heading)
            rate.widget = forms.HiddenInput()

    def rows(self) -> Iterator[Row]:
        for period in self.periods:
            cells = [self[f"{name}-{period.number}"] for name in self.columns]
            yield Row(period, clock(period), cells)

    def clean(self) -> None:
        if not self.errors:
            self.cleaned_data["lines"] = {period: self._line(period) for period in self.periods}
            rates = {name: self.cleaned_data[f"rate-{name}"] for name in RATE_LABELS}
            self.cleaned_data["rates"] = {
                name: rate for name, rate in rates.items() if rate is not None
            }

    def _line(self, period: SettlementPeriod) -> Line | None:
        typed = {name: self.cleaned_data[f"{name}-{period.number}"] for name in self.columns}
        figures = {name: figure for name, figure in typed.items() if figure is not None}
        return Line(self.bm_unit, *period, **figures) if figures.keys() - {"tlm"} else None


def cell_values(lines: Iterable[Line]) -> Iterator[tuple[str, Decimal | None]]:
    """Yield initial cell values. Zero is blank, except for the volume, which marks a filled row."""
    for line in lines:
        for name in (*FIGURES, "tlm"):
            figure = getattr(line, name)
            yield f"{name}-{line.period}", figure if figure or name == "volume_mwh" else None


class SpreadForm(PartForm):
    def __init__(self, *, periods: Sequence[SettlementPeriod], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        by_key = {f"{period.day}:{period.number}": period for period in periods}
        choices = [(key, f"{period} ({clock(period)})") for key, period in by_key.items()]
        for name, end in (("first", 0), ("last", -1)):
            self.fields[name] = forms.TypedChoiceField(
                label=f"{name.title()} period",
                choices=choices,
                coerce=by_key.get,
                initial=choices[end][0],
            )
        self.fields.update(figure_fields(periods=len(periods)))

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("first") and data.get("last") and data["last"] < data["first"]:
            self.add_error("last", "The last period cannot be before the first.")
        data["totals"] = {name: data[name] for name in FIGURES if data.get(name) is not None}
        if not (self.errors or data["totals"]):
            self.add_error("fuel", "Enter at least one total. If there was nothing, enter 0.")


class DataForm(Form):
    bm_unit = forms.ChoiceField(label="For", required=False)
    volumes = RadioField(
        label="What would the units have done without the instruction?",
        help_text="Each period’s volume is Elexon’s metered volume less this.",
        choices=[
            (Baseline.ZERO.value, "Nothing: the volume is all that was metered"),
            (Baseline.NOTIFIED.value, "Followed their Physical Notifications"),
            ("kept", "Keep the volumes already entered, and only apply the rates"),
        ],
        error_messages={"required": "Choose where the volumes come from."},
    )
    per_mwh = PriceField(
        label="Fuel for each MWh exported (£)",
        help_text="Where the unit exported less than its baseline, it counts as a saving.",
        required=False,
        min_value=0,
        max_value=100_000,
    )
    per_hour = MoneyField(
        label="Warm-up or hot standby for each hour (£)",
        help_text="It applies to each instructed period in which the unit exported nothing.",
        required=False,
        min_value=0,
        max_value=LARGEST_COST,
    )
    per_start = MoneyField(
        label="Cost of each start (£)",
        help_text="It goes under other operating costs, in each period in which exports began.",
        required=False,
        min_value=0,
        max_value=LARGEST_COST,
    )
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *, units: Sequence[str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        bm_unit: Any = self.fields["bm_unit"]
        bm_unit.choices = [("", "All instructed BM Units"), *((code, code) for code in units)]

    def conditional_fields_to_show_as_required(self) -> list[str]:
        return ["bm_unit"]

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        baseline = None if data["volumes"] == "kept" else Baseline(data["volumes"])
        rates = data["per_mwh"], data["per_hour"], data["per_start"]
        data["method"] = Method(baseline, *rates, bm_unit=data["bm_unit"])
        if baseline is None and rates == (None, None, None):
            self.add_error("per_mwh", "Enter at least one rate.")


class WorkbookForm(Form):
    file = forms.FileField(
        label="Filled-in workbook",
        help_text="XLSX or CSV.",
        error_messages={"required": "Choose the file to upload."},
    )
