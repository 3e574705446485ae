"""Plausible claims, each with one slip: the large slips are warned of, and the claims seldom are.

The ranges here are our own idea of real costs, from an ordinary day to a fuel crisis.
"""

import random
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

import pytest

from claims.schedules.rules.lines import FIGURES, Line, ValuedLine
from claims.schedules.rules.plant import Plant
from claims.schedules.rules.rates import RATE_NAMES, Running
from claims.schedules.rules.study import Study, UnitStudy
from claims.schedules.rules.usual_rates import Thresholds
from claims.schedules.rules.volume_checks import checks_on_volumes, slips_in
from pricing.rules.volumes import Baseline, Published

DAY, CLAIMS_OF_EACH_KIND = date(2026, 11, 10), 40

# MW; pounds for a MWh; pounds for a MW, standing by for an hour and starting.
PLANT = {
    "nuclear": {"mw": (500, 1250), "fuel": (4, 20), "standby": (5, 40), "other": (60, 600)},
    "gas": {"mw": (50, 900), "fuel": (40, 400), "standby": (5, 60), "other": (20, 250)},
    "distillate": {"mw": (15, 150), "fuel": (150, 700), "standby": (5, 60), "other": (10, 120)},
    "hydro": {"mw": (10, 150), "fuel": (5, 200), "standby": (3, 25), "other": (2.5, 25)},
    "wind": {"mw": (20, 600), "fuel": (1, 10), "standby": (3, 25), "other": (2.5, 25)},
    "storage": {"mw": (20, 400), "fuel": (30, 400), "standby": (3, 25), "other": (2.5, 25)},
}
FACTORS = [Decimal(each) for each in ("100", "1000", "0.01", "0.001")]


@dataclass(frozen=True)
class Entry:
    """What a Party gives for one unit: volumes, and either rates or the costs typed out."""

    kind: str
    mw: Decimal
    price: Decimal
    baseline: Baseline
    truth: dict
    lines: list
    rates: dict
    has_meter: bool = True

    @property
    def running(self):
        return Running(self.baseline, self.truth if self.has_meter else {})

    @cached_property
    def costed(self):
        return self.running.costed(self.lines, self.rates)

    @cached_property
    def total(self):
        return max(sum(x.avoidable_cost - x.volume_mwh * self.price for x in self.costed), 0)

    def warnings(self):
        imports = self.mw if self.kind == "storage" else self.mw / 25
        value = sum(line.volume_mwh for line in self.lines) * self.price
        figures = self.mw, imports, self.costed, value, self.rates
        plant = Plant("T_EXAM-1", self.kind, *figures, self.running, Thresholds())
        unit = UnitStudy(self.mw, baseline=self.baseline, slips=slips_in(plant))
        for line in plant.lines:
            suggested = plant.running.data(line.day_and_period).suggested(self.baseline)
            unit.add(ValuedLine(line, None, line.volume_mwh * self.price), suggested, self.price)
        return checks_on_volumes(Study(self.baseline, {plant.code: unit}))

    def with_lines(self, change, only=None):
        return replace(self, lines=[change(x) if only in (None, x) else x for x in self.lines])


def between(rng, low, high, places="0.01"):
    return Decimal(low * (high / low) ** rng.random()).quantize(Decimal(places))


def plausible(rng, kind):
    usual = PLANT[kind]
    mw, is_held_back = between(rng, *usual["mw"], "1"), rng.random() < 0.2
    load, count = rng.uniform(0.25, 1), rng.randint(6, 16)
    if is_held_back:
        loads = [load * rng.uniform(0, 0.6) for _ in range(count)]
    else:
        waits, ramp = rng.choice([0, 0, 1, 3]), rng.randint(1, 4)
        loads = [-0.01] * waits
        loads += [load * min((1 + at) / ramp, rng.uniform(0.95, 1)) for at in range(count)]

    def mwh(share):
        return round(mw / 2 * Decimal(share), 3)

    baseline = Baseline.NOTIFIED if is_held_back else Baseline.ZERO
    truth = {(DAY, 1 + at): Published(mwh(x), "SF", mwh(load)) for at, x in enumerate(loads)}
    lines = [Line("T_EXAM-1", *at, volume_mwh=x.suggested(baseline)) for at, x in truth.items()]
    rates = {"fuel": between(rng, *usual["fuel"])}
    if loads[0] < 0:
        rates["standby"] = mw * between(rng, *usual["standby"])
    if not is_held_back and (kind == "wind" or rng.random() < 0.7):
        rates["other"] = mw * between(rng, *usual["other"])
    if kind in ("wind", "hydro") and "other" in rates and rng.random() < 0.5:
        del rates["fuel"]
    entry = Entry(kind, mw, between(rng, 40, 150), baseline, truth, lines, rates)
    if is_held_back and kind == "wind":
        lost = between(rng, 40, 200)
        entry = entry.with_lines(lambda x: x._replace(lost_revenue=round(-x.volume_mwh * lost, 2)))
    elif not is_held_back and rng.random() < 0.5:
        return entry
    entry = replace(entry, lines=entry.costed, rates={})

    def as_metered_on_site(line):  # More is burned for each MWh at low load.
        more = 1 + (1 - line.volume_mwh / mwh(load)) * Decimal(rng.uniform(0, 1.5))
        fuel = round(line.fuel * more, 2)
        return line._replace(**{"fuel": 0, "electricity" if kind == "storage" else "fuel": fuel})

    return entry.with_lines(as_metered_on_site)


def slips_in_rates(entry):
    """Yield each slip's kind, where it was made, and the claim with it."""
    for heading, rate in entry.rates.items():
        for factor in FACTORS:
            yield "factor", heading, replace(entry, rates=entry.rates | {heading: rate * factor})
        for box in sorted(RATE_NAMES.keys() - {heading}):
            other_box = {heading: box, box: heading}
            rates = {other_box.get(name, name): each for name, each in entry.rates.items()}
            yield "rates exchanged", heading, replace(entry, rates=rates)


def slips_in_cells(rng, entry):
    def scaled(name, factor, only=None):
        return entry.with_lines(lambda x: x._replace(**{name: getattr(x, name) * factor}), only)

    def moved(name, to):
        return entry.with_lines(
            lambda x: x._replace(**{to: getattr(x, to) + getattr(x, name), name: 0})
        )

    for name in FIGURES:
        if not (cells := [line for line in entry.lines if getattr(line, name)]):
            continue
        # A negative saving is refused outright.
        for factor in FACTORS if name == "savings" else [*FACTORS, -1]:
            kind = "sign" if factor < 0 else "factor"
            yield kind, name, scaled(name, factor)
            if factor > 1:
                yield "one cell too large", name, scaled(name, factor, rng.choice(cells))
            else:
                yield (
                    "one cell too small or negative",
                    name,
                    scaled(name, factor, rng.choice(cells)),
                )
        if name != "volume_mwh":  # From one cost to another, it would move nothing.
            yield "column", name, moved(name, "fuel" if name == "savings" else "savings")
    yield "MW for MWh", "volume_mwh", scaled("volume_mwh", 2)


def could_be_true(slip, where, slipped):
    """The slips that no check can see, since an honest Party could have made the same claim."""
    if slip == "rates exchanged":
        return all(is_an_honest_rate(slipped, *each) for each in slipped.rates.items())
    if slipped.has_meter or where != "volume_mwh":
        return False
    is_within_capacity = all(2 * abs(line.volume_mwh) <= slipped.mw for line in slipped.lines)
    return (
        (slip == "MW for MWh" and is_within_capacity)
        or (slip == "sign" and slipped.kind == "storage")
        or slip == "one cell too small or negative"
    )


def is_an_honest_rate(entry, heading, rate):
    usual = Thresholds().usual(entry.kind, "start" if heading == "other" else heading)
    return usual.holds(rate if heading == "fuel" else rate / entry.mw)


def claims_of(kind):
    rng = random.Random(f"232 {kind}")
    for _ in range(CLAIMS_OF_EACH_KIND):
        entry = plausible(rng, kind)
        yield from ((rng, replace(entry, has_meter=each)) for each in (True, False))


@pytest.mark.parametrize("kind", PLANT)
def test_fewer_than_one_plausible_claim_in_twenty_is_warned_of(kind):
    warned = [entry.warnings() for _, entry in claims_of(kind)]
    assert 20 * sum(map(bool, warned)) < len(warned), list(filter(None, warned))


@pytest.mark.parametrize("kind", PLANT)
def test_a_slip_that_moves_the_total_by_half_is_warned_of(kind):
    tally = Counter()
    for rng, entry in claims_of(kind):
        for slip, where, slipped in [*slips_in_rates(entry), *slips_in_cells(rng, entry)]:
            if 2 * abs(slipped.total - entry.total) >= max(entry.total, 1):
                is_warned_of = bool(slipped.warnings())
                assert is_warned_of or could_be_true(slip, where, slipped), (slip, where, slipped)
                tally[is_warned_of] += 1
    # The excuses must stay the exception.
    assert tally[True] > max(500, 10 * tally[False]), tally
