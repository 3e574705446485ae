"""The rates at which the rehearsal's Parties claim, and the invoices behind them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from claims.schedules.rules.lines import Line
from committee.rehearsal.invoices import Invoice
from p232site.core.amounts import VOLUME_PLACES, ZERO, format_money, format_number, round_money

FUEL_SUPPLIER = "Example Fuel Supplies Ltd"
WORKS_SUPPLIER = "Example Plant Services Ltd"

# In turn, the crowd's fuel types and their usual cost of a MWh from a cold start.
_USUAL = [
    *(("OCGT", 345), ("DIESEL", 520), ("CCGT", 245), ("BIOMASS", 215)),
    *(("CCGT", 245), ("BATTERY", 165), ("ENGINE", 190)),
]
_INFLATED = [Decimal(times) for times in ("3.1", "2.6", "4.2")]


class Tariff(NamedTuple):
    energy: Decimal = Decimal("287.35")  # for each MWh
    standby: Decimal = Decimal(95)  # for each MW, in a period with no output
    other: Decimal = Decimal("12.40")  # for each MW, in every period
    heading: str = "fuel"  # the one that `energy` is claimed under
    invoiced: Decimal | None = None  # what a MWh really cost, if that is less than is claimed


def crowd_fuel_type(place: int) -> str:
    """Return a unit's fuel type. As in the real register, some are left for the secretariat."""
    return "" if place % 23 == 13 else _USUAL[place % len(_USUAL)][0]


def crowd_tariff(place: int) -> Tariff:
    """Return rates within a fifth of the usual ones. One Party in 53 inflates its fuel."""
    fuel_type, usual = _USUAL[place % len(_USUAL)]

    def varied(rate: int, step: int) -> Decimal:
        # The sum of two evenly spread numbers gathers in the middle, as real costs do.
        return round_money(Decimal(rate) * (800 + place * step % 199 + place**2 * 61 % 197) / 1000)

    tariff = Tariff(varied(usual, 83), varied(usual // 3, 47), varied(12, 131))
    if fuel_type == "BATTERY":
        return tariff._replace(heading="electricity")
    if place % 53 == 2:
        times = _INFLATED[place // 53 % len(_INFLATED)]
        return tariff._replace(energy=round_money(tariff.energy * times), invoiced=tariff.energy)
    return tariff


def invoices_for(lines: Sequence[Line], tariff: Tariff) -> Iterator[Invoice]:
    """Yield an invoice for each heading. They bear out the lines, unless the tariff is inflated."""
    units = {
        line.bm_unit: [each for each in lines if each.bm_unit == line.bm_unit] for line in lines
    }

    def totals(name: str) -> Iterator[tuple[str, Decimal]]:
        return ((u, sum((getattr(line, name) for line in own), ZERO)) for u, own in units.items())

    rate, volumes = tariff.invoiced or tariff.energy, dict(totals("volume_mwh"))
    energy = [
        (
            f"{tariff.heading.capitalize()} for {unit}: "
            f"{format_number(volumes[unit], VOLUME_PLACES)} MWh sent out, at {format_money(rate)}",
            round_money(volumes[unit] * rate) if tariff.invoiced else claimed,
        )
        for unit, claimed in totals(tariff.heading)
    ]
    yield Invoice(tariff.heading, FUEL_SUPPLIER, energy)
    for heading, work in [("standby", "Warming and hot standby"), ("other", "Call-out and labour")]:
        items = [(f"{work} for {unit}", amount) for unit, amount in totals(heading)]
        yield Invoice(heading, WORKS_SUPPLIER, items)
