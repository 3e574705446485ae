"""Warnings about a cost whose implied rate is far from the usual one, or from the unit's own."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from claims.rules.checks import Check
from claims.schedules.rules.lines import HEADINGS, Line
from claims.schedules.rules.plant import Plant, total
from claims.schedules.rules.plausibility import LARGEST_UNIT_MW
from claims.schedules.rules.usual_rates import Range
from p232site.core.amounts import ZERO, format_money, round_money

_LABELS = {heading.name: heading.label for heading in HEADINGS}
TOO_LOW = {name: f"{label} unusually low" for name, label in _LABELS.items()}
_TOO_HIGH = {name: f"{label} unusually high" for name, label in _LABELS.items()}

_HALF_HOUR, _ONE = Decimal("0.5"), Decimal(1)
_A_MWH = "a MWh"
_FEWEST_FOR_A_MEDIAN = 3


class _Cost(NamedTuple):
    """One heading's figures for a unit, each with the MWh, hours or starts that it pays for."""

    heading: str
    per: str
    usual: Range
    quantities: dict[Line, Decimal]

    def rate(self, *lines: Line) -> Decimal:
        return total(lines, self.heading) / sum(map(self.quantities.__getitem__, lines))


def rate_slips(plant: Plant) -> Iterator[Check]:
    for cost in _costs_of(plant):
        if cost.quantities:
            yield from list(_unusual(plant, cost)) or _unlike_the_rest(plant, cost)


def _costs_of(plant: Plant) -> Iterator[_Cost]:
    def cost(heading: str, per: str, usual: Range, quantity: Callable[[Line], Decimal]) -> _Cost:
        claimed = ((line, quantity(line)) for line in plant.lines if getattr(line, heading) > 0)
        return _Cost(heading, per, usual, {line: each for line, each in claimed if each > 0})

    extra_export = plant.running.extra_export
    yield cost("fuel", _A_MWH, plant.usual("fuel"), extra_export)
    yield cost("savings", _A_MWH, plant.usual("fuel"), plant.held_back)
    yield cost("electricity", _A_MWH, plant.usual("electricity"), lambda line: abs(line.volume_mwh))
    yield cost("lost_revenue", _A_MWH, plant.usual("lost_revenue"), lambda line: -line.volume_mwh)
    yield cost("standby", "an hour", _for_its_size(plant, "standby"), lambda line: _HALF_HOUR)
    other = cost("other", "a start", _for_its_size(plant, "start"), lambda line: _ONE)
    if other.quantities:
        starts = plant.running.costed(plant.lines, {"other": _ONE})
        if not {line.place for line in other.quantities} <= {x.place for x in starts if x.other}:
            # These are running costs, which may well be small.
            other = other._replace(per="a period", usual=other.usual._replace(low=ZERO))
    yield other


def _for_its_size(plant: Plant, measure: str) -> Range:
    usual = plant.usual(measure)
    if plant.capacity_mw:
        return usual.times(plant.capacity_mw)
    return Range(ZERO, usual.high * LARGEST_UNIT_MW)


def _unusual(plant: Plant, cost: _Cost) -> Iterator[Check]:
    """Test the rate over all the periods, as one on a ramp can burn much fuel for few MWh."""
    if cost.usual.holds(rate := cost.rate(*cost.quantities)):
        return
    is_high = rate > cost.usual.high
    lines = [
        line
        for line in cost.quantities
        if (cost.rate(line) > cost.usual.high if is_high else cost.rate(line) < cost.usual.low)
    ]
    low, high = (format_money(round_money(end)).removesuffix(".00") for end in cost.usual)
    expected = f"We expect {f'{low} to' if cost.usual.low else 'at most'} {high} of such a unit."
    yield _warning(plant, cost, lines, is_high, expected)


def _unlike_the_rest(plant: Plant, cost: _Cost) -> Iterator[Check]:
    """Find a slip in one cell. A start among running costs stands out rightly, so is let be."""
    if cost.heading == "other" or len(cost.quantities) < _FEWEST_FOR_A_MEDIAN:
        return
    usual, multiple = median(map(cost.rate, cost.quantities)), plant.thresholds.multiple
    typical = median(cost.quantities.values())
    high = [
        line
        for line, quantity in cost.quantities.items()
        if getattr(line, cost.heading) > multiple * usual * max(quantity, typical)
    ]
    low = [line for line in cost.quantities if cost.rate(line) * multiple < usual]
    own = cost._replace(usual=Range(usual / 3, usual * 3))
    for lines, is_high in ((high, True), (low, False)):
        if lines:
            expected = f"Its other periods come to about {format_money(round_money(usual))}."
            yield _warning(plant, own, lines, is_high, expected)


def _warning(plant: Plant, cost: _Cost, lines: list[Line], is_high: bool, expected: str) -> Check:
    rate, label = cost.rate(*lines), _LABELS[cost.heading].lower()
    slips = ", or ".join(_likely_slips(plant, cost, rate)) or "a mistyped digit"
    return plant.warning(
        (_TOO_HIGH if is_high else TOO_LOW)[cost.heading],
        lines,
        f"the figure for {label} is {format_money(round_money(rate))} {cost.per}. {expected} "
        f"Is it {slips}?",
        heading=cost.heading,
        at_stake=total(lines, cost.heading) if is_high else None,
    )


def _likely_slips(plant: Plant, cost: _Cost, rate: Decimal) -> Iterator[str]:
    if rate > cost.usual.high:
        if cost.usual.holds(rate / 100):
            yield f"in pence, for {format_money(round_money(rate / 100))}"
        elif cost.usual.holds(rate / 1000):
            yield "a thousand times too large"
        if cost.heading == "fuel" and _for_its_size(plant, "start").holds(rate):
            yield "the cost of a start or of standby, in the wrong box"
        return
    if cost.usual.holds(rate * 100):
        yield "a hundred times too small"
    if cost.usual.holds(rate * 1000):
        yield "the rate for a kWh" if cost.per == _A_MWH else "in thousands of pounds"
    if cost.per != _A_MWH and plant.usual("fuel").holds(rate):
        yield "the fuel rate, in the wrong box"
