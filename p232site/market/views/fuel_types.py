"""The page on which the secretariat gives many BM Units a fuel type."""

from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet

from p232site.accounts.views import ActionView
from p232site.core.paging import page_of
from p232site.market.actions.fuel_types import set_fuel_type
from p232site.market.forms import FuelTypeForm
from p232site.market.models import BMUnit, Event
from p232site.market.rules.fuel_types import FUEL_TYPES, UNKNOWN

_UNITS_SHOWN = 100
_WHICH = {
    "blank": ("No fuel type", Q(entered_fuel_type="", registered_fuel_type__in=UNKNOWN)),
    "entered": ("Entered here", ~Q(entered_fuel_type="")),
    "all": ("Every unit", Q()),
}


class SetFuelTypes(ActionView[FuelTypeForm]):
    form_class = FuelTypeForm
    template_name = "market/console/fuel_types.html"

    @cached_property
    def events(self) -> dict[str, str]:
        return {str(key): name for key, name in Event.objects.values_list("pk", "name")}

    @cached_property
    def units(self) -> QuerySet[BMUnit]:
        asked = self.request.GET
        units = BMUnit.objects.filter(_WHICH.get(asked.get("which", ""), _WHICH["blank"])[1])
        if (event := asked.get("event", "")) in self.events:
            units = units.filter(instructions__event=UUID(event)).distinct()
        for word in asked.get("q", "").split()[:10]:
            units = units.filter(
                Q(code__icontains=word)
                | Q(name__icontains=word)
                | Q(lead_party__name__icontains=word)
            )
        return units

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            page=page_of(self.request, self.units.select_related("lead_party"), size=_UNITS_SHOWN),
            which={name: label for name, (label, _) in _WHICH.items()},
            ticked=self.request.POST.getlist("unit"),
            **kwargs,
        )

    def perform(self, data: dict[str, Any]) -> str:
        matching = self.units.values_list("code", flat=True)
        codes = set(matching if data["all"] else self.request.POST.getlist("unit"))
        fuel_type = data["fuel_type"] if data["fuel_type"] in FUEL_TYPES else ""
        if codes or not data["all"]:  # A second click on “all” finds no blank unit left.
            set_fuel_type(codes=codes, fuel_type=fuel_type, **self.acting)
            name = FUEL_TYPES.get(fuel_type, "the register’s fuel type")
            self.confirm(f"BM Units set to {name}: {len(codes):,}.")
        return self.request.get_full_path()
