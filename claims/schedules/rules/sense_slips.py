"""Warnings about costs and volumes that do not make sense together: a sign, or a wrong box."""

from collections.abc import Iterator
from decimal import Decimal

from claims.rules.checks import Check
from claims.schedules.rules.lines import HEADINGS, Line
from claims.schedules.rules.plant import Plant, total
from claims.schedules.rules.rates import RATE_NAMES, rates_in_words
from claims.schedules.rules.usual_rates import BURN_FUEL
from p232site.core.amounts import VOLUME_PLACES, ZERO, format_money, format_number

NEGATIVE, NO_COST, TINY = "Negative cost", "Export with no cost", "Volumes unusually small"
LARGE_SAVINGS, NO_SAVING = "Savings with no fuel saved", "Less export with no saving"

# A unit that is standing still uses a little power, and its meter wavers by a little.
_NOTICEABLE_SHARE = Decimal("0.02")
_OWN_USE_SHARE = Decimal("0.1")


def sense_slips(plant: Plant) -> Iterator[Check]:
    for rule in (
        _negative_costs,
        _fuel_on_less_export,
        _export_with_no_cost,
        _held_back_with_no_saving,
        _savings_unexplained,
        _revenue_lost_by_exporting,
        _more_import_than_possible,
        _tiny_volumes,
        _idle_rate,
    ):
        yield from rule(plant)


def _negative_costs(plant: Plant) -> Iterator[Check]:
    found = {
        (name, label): lines
        for name, label, _ in HEADINGS
        if (lines := [line for line in plant.lines if getattr(line, name) < 0])
    }
    if found:
        sums = {label: total(lines, name) for (name, label), lines in found.items()}
        named = " and ".join(f"{label.lower()} is {format_money(n)}" for label, n in sums.items())
        yield plant.warning(
            NEGATIVE,
            sorted({line for lines in found.values() for line in lines}),
            f"{named}. Is the sign wrong? A cost that you avoided belongs under savings.",
            at_stake=-sum(sums.values(), ZERO),
        )


def _fuel_on_less_export(plant: Plant) -> Iterator[Check]:
    if lines := [line for line in plant.lines if line.fuel > 0 > line.volume_mwh]:
        yield plant.warning(
            "Fuel on an import",
            lines,
            f"fuel is claimed on a volume of {_mwh(lines)}, which is more import or less export. "
            "Is the volume’s sign wrong? Fuel burned to stay ready belongs under warm-up or hot "
            "standby, and fuel not burned under savings.",
            at_stake=total(lines, "fuel"),
        )


def _export_with_no_cost(plant: Plant) -> Iterator[Check]:
    """Plant that burns fuel pays for it in each period. Other plant need only have some cost."""
    lines = [
        line
        for line in plant.lines
        if not (line.fuel or line.electricity)
        and plant.running.extra_export(line) > _noticeable_mwh(plant)
    ]
    if plant.kind in BURN_FUEL:
        lacking = "no fuel"
    elif plant.kind == "storage" and not any(x.fuel or x.electricity for x in plant.lines):
        lacking = "no cost for the energy that was stored"
    elif not any(line.avoidable_cost for line in plant.lines):
        lacking = "no cost at all"
    else:
        return
    if lines:
        yield plant.warning(
            NO_COST,
            lines,
            f"{_mwh(lines)} is exported with {lacking}, so its value is taken off your claim. Is "
            "the rate for a MWh missing, or in the wrong box?",
            heading="fuel",
        )


def _held_back_with_no_saving(plant: Plant) -> Iterator[Check]:
    lines = [
        line
        for line in plant.lines
        if plant.held_back(line) > _noticeable_mwh(plant) and not (line.savings or line.fuel)
    ]
    if lines and plant.kind in BURN_FUEL:
        yield plant.warning(
            NO_SAVING,
            lines,
            f"the volume is {_mwh(lines)}, and nothing is saved. Is the volume’s sign wrong? If "
            "not, the fuel that was not burned belongs under savings (G2.1.4(d)).",
            heading="fuel",
        )


def _savings_unexplained(plant: Plant) -> Iterator[Check]:
    """Warn of savings that are not of fuel, if as costs they would at least double the net sum."""
    saves_fuel = plant.kind != "wind"
    lines = [x for x in plant.lines if x.savings and not (saves_fuel and plant.held_back(x) > 0)]
    savings = total(lines, "savings")
    if lines and 2 * savings >= total(plant.lines, "avoidable_cost") - plant.volume_value:
        yield plant.warning(
            LARGE_SAVINGS,
            lines,
            f"savings of {format_money(savings)} are taken off your claim, though no fuel was "
            "saved. Is a cost in the wrong column, or the volume’s sign wrong?",
        )


def _revenue_lost_by_exporting(plant: Plant) -> Iterator[Check]:
    lines = [
        line
        for line in plant.lines
        if line.lost_revenue > 0
        and line.volume_mwh > _noticeable_mwh(plant)
        and not (line.fuel or line.electricity or plant.is_as_metered(line))
    ]
    if lines:
        yield plant.warning(
            "Revenue lost by exporting more",
            lines,
            f"revenue is lost on a volume of {_mwh(lines)}, which is more export. Is the volume’s "
            "sign wrong? It is negative where a unit was held back.",
            at_stake=total(lines, "lost_revenue"),
        )


def _more_import_than_possible(plant: Plant) -> Iterator[Check]:
    """A volume beyond the unit's whole capacity has a warning of its own, so is left out here."""
    most_mwh = max(plant.import_mw, plant.capacity_mw * _OWN_USE_SHARE) / 2
    lines = [
        line
        for line in plant.lines
        if -plant.capacity_mw / 2 <= line.volume_mwh < 0
        and plant.running.knows_baseline(line)
        and plant.running.baseline_mwh(line) + line.volume_mwh < -most_mwh < 0
        and not plant.is_as_metered(line)
    ]
    if lines:
        yield plant.warning(
            "Import beyond registered capacity",
            lines,
            f"a volume of {_mwh(lines)} means more import than its {plant.import_mw.normalize():,f}"
            " MW allows. Is the sign wrong? Export is positive.",
        )


def _tiny_volumes(plant: Plant) -> Iterator[Check]:
    lines = [line for line in plant.lines if line.volume_mwh > 0 or plant.held_back(line) > 0]
    largest = max((abs(line.volume_mwh) for line in plant.lines), default=ZERO)
    least = plant.capacity_mw / 2 * plant.thresholds.least_load_percent / 100
    if largest < least and not all(map(plant.is_as_metered, lines)):
        yield plant.warning(
            TINY,
            lines,
            f"no volume is more than {format_number(largest, VOLUME_PLACES)} MWh, from a unit of "
            f"{plant.capacity_mw.normalize():,f} MW. Are they in GWh, or is the decimal point out?",
        )


def _idle_rate(plant: Plant) -> Iterator[Check]:
    """Warn of a rate that applies to no period, unless it is just one of a full set of rates."""
    is_full_set = len(plant.rates) == len(RATE_NAMES)
    for heading, rate in plant.rates.items():
        is_excused = total(plant.lines, "savings") if heading == "fuel" else is_full_set
        if rate and plant.lines and not (total(plant.lines, heading) or is_excused):
            slip = "Are the volumes’ signs wrong" if heading == "fuel" else "Is it in the wrong box"
            yield plant.warning(
                "A rate that applies to no period",
                plant.lines,
                f"{rates_in_words({heading: rate})[0]} adds nothing to the claim. {slip}?",
                heading=heading,
            )
            return


def _noticeable_mwh(plant: Plant) -> Decimal:
    return plant.capacity_mw * _NOTICEABLE_SHARE / 2


def _mwh(lines: list[Line]) -> str:
    return f"{format_number(total(lines, 'volume_mwh'), VOLUME_PLACES)} MWh"
