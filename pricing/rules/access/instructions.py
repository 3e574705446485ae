"""Estimates for an Emergency Instruction (ACCESS-4) and for a black start instruction."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

from p232site.core.london import london_date
from p232site.core.periods import SettlementPeriod
from pricing.rules import single_price
from pricing.rules.access.outage import Estimate, Line, Outage, period_line
from pricing.rules.compensation import value_at_price


def emergency(outage: Outage, *, mw: Decimal, bid_price: Decimal | None) -> Estimate:
    """Estimate an Emergency Instruction as an accepted bid, which pays if its price is negative."""
    rate = -Fraction(bid_price or 0)
    lines = tuple(
        period_line(period, "Bid-Offer Acceptance", mw, rate)
        for period in outage.first_periods()
        if outage.is_past_gate_closure(period)
    )
    notes = ["Nothing is paid beyond the last period that was past Gate Closure."]
    if bid_price is None:
        notes.append("With no bid price, the acceptance is at zero.")
    elif bid_price > 0:
        notes.append("A positive bid price is what you pay to generate less.")
    return Estimate(lines, tuple(notes))


def black_start(
    outages: Sequence[Outage],
    *,
    mw: Decimal,
    avoidable_cost: Decimal,
    prices: Mapping[SettlementPeriod, single_price.SystemPrices],
) -> Estimate:
    """Estimate A − B (G3.3.2) for a unit told to export `mw` less while the market is suspended."""
    first_day = london_date(min(outages).start)
    method = single_price.DEFAULT_METHOD
    samples = single_price.take_samples(
        single_price.choose_days(first_day, method.days, ()), prices
    )
    table = [single_price.single_price(each, method) for each in samples]

    lines = [Line(first_day, None, "Avoidable Costs (A)", Decimal(1), "", Fraction(avoidable_cost))]
    periods = sorted({period for outage in outages for period in outage.periods()}) if mw else []
    for day, group in groupby(periods, key=lambda period: period.day):
        numbers = single_price.price_numbers(day)
        values = [value_at_price(-mw / 2, table[numbers[p.number - 1] - 1]) for p in group]
        energy = len(values) * mw / 2
        rate = -Fraction(sum(values)) / Fraction(energy)
        lines.append(
            Line(day, None, "Export forgone, at the single price (−B)", energy, "MWh", rate)
        )
    if (net := sum(line.amount for line in lines)) < 0:
        lines.append(Line(lines[-1].day, None, "Raised to zero", Decimal(1), "", -Fraction(net)))
    note = (
        "This assumes a Total Shutdown, an instruction for every period, and the Code's default "
        "price with only clock-change days left out. It is before interest, and the Claims "
        "Committee decides the real sum."
    )
    return Estimate(tuple(lines), (note,))
