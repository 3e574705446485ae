import zipfile
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from tbxforms.layout import Fieldset, Layout

from p232site.core.errors import Refused
from p232site.core.forms import (
    Form,
    MomentField,
    MoneyField,
    NumberField,
    PriceField,
    RadioField,
    VolumeField,
    refusal_as_invalid,
)
from p232site.files.tables import open_document
from pricing.calculators.documents.stacks import price_file
from pricing.calculators.rules.schemes import CATEGORY_PURPOSES, SCHEMES
from pricing.rules.access.mechanisms import Loss
from pricing.rules.access.outage import Outage, affected_mw

# Anyone may use these pages, so each request's work is bounded. The commands have no such limits.
LONGEST_SPAN_DAYS = 92
LARGEST_STACK_KB = 500
LARGEST_UNPACKED_KB = 5_000
MOST_ACCEPTANCES = 5_000
MOST_PERIODS = 50
MOST_CELLS = 250_000

_CATEGORIES = [(number, f"Category {number}: {why}") for number, why in CATEGORY_PURPOSES.items()]
_LARGEST_MW = 100_000


class HappenedForm(Form):
    happened = RadioField(
        label="What happened?",
        choices=[(mechanism, scheme.happened) for mechanism, scheme in SCHEMES.items()],
        error_messages={"required": "Choose what happened."},
    )


class CategoryForm(Form):
    happened = forms.CharField(widget=forms.HiddenInput)
    category = RadioField(
        label="Why was the intertrip installed?",
        help_text="Your connection agreement gives its category.",
        choices=_CATEGORIES,
        coerce=int,
        error_messages={"required": "Choose a category."},
    )


def _megawatts(label: str, help_text: str, *, required: bool = False) -> VolumeField:
    return VolumeField(
        label=label, help_text=help_text, min_value=0, max_value=_LARGEST_MW, required=required
    )


class DisconnectionForm(Form):
    mechanism = forms.ChoiceField(
        label="Mechanism to show in full",
        help_text="All seven are compared, whichever you choose.",
        choices=[(mechanism, scheme.name) for mechanism, scheme in SCHEMES.items()],
    )
    start = MomentField(label="Access lost")
    end = MomentField(
        label="Access restored",
        help_text=f"Up to {LONGEST_SPAN_DAYS} days after it was first lost.",
    )
    second_start = MomentField(
        label="Lost again", help_text="Only one interruption is paid for in a day.", required=False
    )
    second_end = MomentField(
        label="Restored again", help_text="Leave both blank if there was only one.", required=False
    )

    transmission_entry = _megawatts(
        "Transmission Entry Capacity (MW)", "For the whole site.", required=True
    )
    unaffected_entry = _megawatts(
        "Capacity of unaffected units (MW)", "The sum of their Connection Entry Capacities."
    )
    interconnector = forms.BooleanField(label="The site is an interconnector", required=False)
    own_tariff = PriceField(
        label="Your yearly transmission tariff (£/MW)",
        help_text="Your TNUoS tariff for that financial year. £4.10/kW is 4,100.",
        required=False,
    )
    average_tariff = PriceField(
        label="Average yearly tariff (£/MW)",
        help_text="Across all generators, in the financial year before.",
        min_value=0,
        required=False,
    )

    no_volume_price = PriceField(
        label="Price for periods with no volume (£/MWh)",
        help_text="Outages and de-energisation: used where there is no Market Index Price.",
        required=False,
    )
    bid_price = PriceField(
        label="Your bid price (£/MWh)",
        help_text="Emergency Instruction: negative if you are paid to generate less.",
        required=False,
    )
    avoidable_cost = MoneyField(
        label="Your Avoidable Costs (£)",
        help_text="Black Start: for the whole outage, and negative if you saved money.",
        required=False,
    )

    categories = forms.TypedMultipleChoiceField(
        label="Operational intertrip category",
        choices=_CATEGORIES,
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    units = NumberField(
        label="Units tripped",
        help_text="One, if you leave it blank.",
        places=0,
        min_value=1,
        max_value=100,
        required=False,
    )
    export_level = _megawatts(
        "Export allowed after 24 hours (MW)", "Leave it blank if the tripped units stayed off."
    )
    trip_fee = MoneyField(label="Commercial fee for a trip (£)", min_value=0, required=False)
    energy_price = PriceField(label="Commercial price for lost output (£/MWh)", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        groups = {
            "When": ["start", "end", "second_start", "second_end"],
            "The site": [
                *("transmission_entry", "unaffected_entry", "own_tariff", "average_tariff"),
                "interconnector",
            ],
            "Your prices and costs": ["no_volume_price", "bid_price", "avoidable_cost"],
            "Intertrips": ["units", "export_level", "trip_fee", "energy_price", "categories"],
        }
        fieldsets = [
            Fieldset(*names, legend=legend, css_class="field-pairs")
            for legend, names in groups.items()
        ]
        self.helper.layout = Layout("mechanism", *fieldsets)

    def clean(self) -> None:
        if not self.errors:
            with refusal_as_invalid():
                self.loss = _loss_of(self.cleaned_data)


def _loss_of(data: dict[str, Any]) -> Loss:
    outages = [Outage(data["start"], data["end"])]
    if data["second_start"] and data["second_end"]:
        outages.append(Outage(data["second_start"], data["second_end"]))
    elif data["second_start"] or data["second_end"]:
        raise Refused("Give both times for the second interruption, or neither.")
    span = max(outage.end for outage in outages) - min(outages).start
    if span.total_seconds() > LONGEST_SPAN_DAYS * 24 * 60 * 60:
        raise Refused(f"This page covers up to {LONGEST_SPAN_DAYS} days. Check the dates.")
    capacity, allowed = data["transmission_entry"], data["export_level"]
    if allowed is not None and allowed > capacity:
        raise Refused("The export allowed cannot be more than the Transmission Entry Capacity.")
    unaffected = data["unaffected_entry"] or Decimal(0)
    as_typed = [
        *("own_tariff", "average_tariff", "no_volume_price", "bid_price", "avoidable_cost"),
        *("trip_fee", "energy_price"),
    ]
    return Loss(
        outages=tuple(outages),
        mw=affected_mw(capacity, unaffected, interconnector=data["interconnector"]),
        categories=frozenset(data["categories"]),
        units=int(data["units"] or 1),
        restricted_mw=None if allowed is None else capacity - allowed,
        **{name: data[name] for name in as_typed},
    )


class StackForm(Form):
    stack = forms.FileField(
        label="Accepted offers and bids",
        help_text=f"CSV or a workbook, of up to {LARGEST_STACK_KB} KB, {MOST_ACCEPTANCES:,} rows "
        f"and {MOST_PERIODS} periods.",
        error_messages={"required": "Choose a file."},
    )
    volume = VolumeField(
        label="Demand-control volume (MWh)",
        help_text="For each period that the file gives none for.",
        min_value=0,
        required=False,
    )

    def clean_stack(self) -> Any:
        upload = self.cleaned_data["stack"]
        if upload.size > LARGEST_STACK_KB * 1024:
            raise ValidationError(f"The file is larger than {LARGEST_STACK_KB} KB.")
        if _unpacked_size(upload) > LARGEST_UNPACKED_KB * 1024:
            raise ValidationError(f"The workbook unpacks to more than {LARGEST_UNPACKED_KB:,} KB.")
        return upload

    def clean(self) -> None:
        if not self.errors:
            with refusal_as_invalid():
                document = open_document(self.cleaned_data["stack"], most_cells=MOST_CELLS)
                self.results = price_file(document, self.cleaned_data["volume"], _check_size)
                self.remarks = document.remarks


def _unpacked_size(upload: Any) -> int:
    try:
        return sum(part.file_size for part in zipfile.ZipFile(upload).infolist())
    except zipfile.BadZipFile:
        return 0
    finally:
        upload.seek(0)


def _check_size(rows: int, periods: int) -> None:
    if periods > MOST_PERIODS:
        raise Refused(f"The file has {periods:,} periods. This page takes {MOST_PERIODS}.")
    if rows > MOST_ACCEPTANCES:
        raise Refused(f"The file has {rows:,} rows. This page takes {MOST_ACCEPTANCES:,}.")
