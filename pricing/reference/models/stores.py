"""A store for each kind of reference data, which reads and writes its table."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import repeat, zip_longest
from operator import itemgetter
from typing import Any, Protocol

from django.db import models

from p232site.core.bulk import insert_rows, replace_rows
from p232site.core.fields import ScaledField
from p232site.core.london import format_date
from p232site.market.models import BMUnit, Party
from pricing.reference.models import records as figures
from pricing.reference.models.records import Figure, Load
from pricing.reference.readers.reading import Key, Kind, Value
from pricing.rules.volumes import run_order

_UNITS_WORTH_NAMING = 500

Rows = Mapping[Key, Value]


class Store(Protocol):
    def existing(self, keys: Collection[Key]) -> dict[Key, tuple[Value, int | None]]:
        """Return the stored value and load id for each of `keys`, and perhaps for others."""

    def completed(self, value: Value, before: Value) -> Value:
        """Return `value`, with any part that the file left out taken from `before`."""
        return value

    def outranks(self, before: Value, value: Value) -> bool:
        """Return whether the stored value has a better source than the file's, and so must stay."""
        return False

    def is_same_figure(self, before: Value, value: Value) -> bool:
        return before == value

    def write(self, added: Rows, replaced: Rows, load: Load) -> None: ...

    def describe(self, value: Value) -> str: ...


@dataclass(frozen=True)
class FigureStore(Store):
    model: type[Figure]
    keys: list[str]
    values: list[str]
    wording: str = "{}"

    @property
    def rows(self) -> models.QuerySet[Any]:
        return self.model._default_manager.all()

    @property
    def columns(self) -> list[str]:
        return [*self.keys, *self.values, "load_id"]

    def existing(self, keys: Collection[Key]) -> dict[Key, tuple[Value, int | None]]:
        rows, split = self._among(keys), len(self.keys)
        return {
            row[:split]: (row[split:-1], row[-1])
            for row in rows.values_list(*self.columns).iterator()
        }

    def _among(self, keys: Collection[Key]) -> models.QuerySet[Any]:
        days = set(map(itemgetter(0), keys))
        return self.rows.filter(day__range=(min(days), max(days)))

    def write(self, added: Rows, replaced: Rows, load: Load) -> None:
        insert_rows(self.model, self.columns, self.as_rows(added, load))
        if replaced:
            values = [*self.values, "load_id"]
            replace_rows(self.model, self.keys, values, self.as_rows(replaced, load))

    def as_rows(self, figures: Rows, load: Load) -> Iterator[tuple[Any, ...]]:
        """Return the figures as the database stores them, in the order of `columns`."""
        # Each distinct value is put into the database's form once, whichever column it is in.
        converters: Callable[[type], Callable[[Any], Any]] = cache(_converter)
        columns = [
            map(converters(type(self.model._meta.get_field(name))), map(itemgetter(at), rows))
            for names, rows in ((self.keys, figures.keys()), (self.values, figures.values()))
            for at, name in enumerate(names)
        ]
        return zip(*columns, repeat(load.pk))

    def describe(self, value: Value) -> str:
        return self.wording.format(*map(written, value))


class VolumeStore(FigureStore):
    def _among(self, keys: Collection[Key]) -> models.QuerySet[Any]:
        rows, units = super()._among(keys), set(map(itemgetter(2), keys))
        return rows.filter(bm_unit__in=units) if len(units) <= _UNITS_WORTH_NAMING else rows


class MeteredStore(VolumeStore):
    """A later Settlement Run replaces an earlier one, never the reverse (VOLUME-1)."""

    def outranks(self, before: Value, value: Value) -> bool:
        return run_order(before[1]) > run_order(value[1])

    def is_same_figure(self, before: Value, value: Value) -> bool:
        return bool(before[0] == value[0])


def _converter(field: type) -> Callable[[Any], Any]:
    if issubclass(field, ScaledField):
        return cache(field.to_stored)
    return cache(date.isoformat if field is models.DateField else lambda value: value)


class UnitStore(Store):
    """Units and Parties are added and corrected but never removed: claims refer to them."""

    FIELDS = [
        *("name", "lead_party", "generation_capacity_mw", "demand_capacity_mw"),
        "registered_fuel_type",
    ]

    def existing(self, keys: Collection[Key]) -> dict[Key, tuple[Value, int | None]]:
        rows = BMUnit.objects.values_list(
            "code", "name", "lead_party__code", "lead_party__name", *self.FIELDS[2:]
        )
        return {row[:1]: (row[1:], None) for row in rows}

    def completed(self, value: Value, before: Value) -> Value:
        if value[1] != before[1]:
            before = (
                *before[:2],
                None,
                *before[3:],
            )  # a new Party does not take the old one's name
        return tuple(old if new is None else new for new, old in zip_longest(value, before))

    def write(self, added: Rows, replaced: Rows, load: Load) -> None:
        units = {**added, **replaced}
        names = {party: name for _, party, name, *_ in units.values() if name}
        unnamed = {party for _, party, *_ in units.values()} - names.keys()
        Party.objects.bulk_create([Party(code=c, name=c) for c in unnamed], ignore_conflicts=True)
        Party.objects.bulk_create(
            [Party(code=code, name=name) for code, name in names.items()],
            update_conflicts=True,
            unique_fields=["code"],
            update_fields=["name"],
        )
        party_ids = dict(Party.objects.values_list("code", "id"))
        BMUnit.objects.bulk_create(
            [
                BMUnit(
                    code=code,
                    name=name or "",
                    lead_party_id=party_ids[party],
                    generation_capacity_mw=generation,
                    demand_capacity_mw=demand,
                    registered_fuel_type=_fuel_type(rest),
                )
                for (code,), (name, party, _, generation, demand, *rest) in units.items()
            ],
            batch_size=2000,
            update_conflicts=True,
            unique_fields=["code"],
            update_fields=self.FIELDS,
        )

    def describe(self, value: Value) -> str:
        name, party, party_name, generation, demand = map(written, value[:5])
        unit = f"{name}, led by {party_name} ({party}), GC {generation}, DC {demand}"
        return f"{unit}, {fuel_type}" if (fuel_type := _fuel_type(value[5:])) else unit


def _fuel_type(rest: Sequence[str | None]) -> str:
    """Return the fuel type that ends a unit's values. A program may give the values without it."""
    return "".join(filter(None, rest))


def written(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value.normalize():,f}"
    if isinstance(value, bool):
        return "a holiday" if value else "not a holiday"
    return format_date(value) if isinstance(value, date) else str(value or "–")


FIGURES = {
    Kind.PRICES: FigureStore(
        figures.SystemPrice, ["day", "period"], ["sell", "buy"], "sell {}, buy {}"
    ),
    Kind.MARKET_INDEX: FigureStore(
        figures.MarketIndex, ["day", "period", "provider"], ["price", "volume"], "{} for {} MWh"
    ),
    Kind.BANK_RATE: FigureStore(figures.BankRate, ["day"], ["percent"], "{}%"),
    Kind.RPI: FigureStore(figures.RetailPrices, ["day"], ["index"]),
    Kind.BANK_HOLIDAYS: FigureStore(figures.BankHoliday, ["day"], ["name", "is_kept"], "{}: {}"),
    Kind.PAYMENT_CALENDAR: FigureStore(figures.PaymentDate, ["day"], ["paid_on"]),
    Kind.METERED_VOLUMES: MeteredStore(
        figures.MeteredVolume, ["day", "period", "bm_unit"], ["volume", "run"], "{} MWh, run {}"
    ),
    Kind.NOTIFICATIONS: VolumeStore(
        figures.NotifiedVolume, ["day", "period", "bm_unit"], ["volume"], "{} MWh"
    ),
}

STORES: dict[Kind, Store] = {**FIGURES, Kind.BM_UNITS: UnitStore()}
