"""Checking a stored schedule against its own lines, prices and settlement data."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from operator import attrgetter

from claims.schedules.models import Schedule
from claims.schedules.queries.imbalance_cashflow import Settlement
from claims.schedules.queries.stored_lines import digest_of_units
from claims.schedules.queries.volume_value import Terms, Valuation
from claims.schedules.rules import packing
from p232site.core.digests import digest_of
from p232site.core.periods import SettlementPeriod


def differences_in(schedule: Schedule) -> Iterator[str]:
    """Recompute a determined schedule from its own stored prices and data, and yield mismatches."""
    periods = {(each.day, each.period): each for each in schedule.periods.all()}
    terms = {key: Terms(p.suspended, p.sell_price, p.buy_price) for key, p in periods.items()}
    valuation = Valuation(schedule.event, Settlement.kept_by(schedule), terms)
    nets: dict[tuple[date, int], Decimal] = defaultdict(Decimal)
    digests = {}
    for text in sorted(schedule.unit_lines.exclude(figures=""), key=attrgetter("code")):
        lines = text.lines()
        tlms, values = valuation.value(lines)
        if packing.pack_values(tlms, values) != text.values:
            yield f"B for {text.code} is not what its volumes and prices come to"
        for line, value in zip(lines, values, strict=True):
            nets[line.day_and_period] += line.avoidable_cost - value
        digests[text.code] = digest_of(text.figures)

    if digest_of_units(digests) != schedule.digest:
        yield "the costs and volumes are not those that were determined"
    recorded = {key: total.net for key, total in periods.items()}
    if wrong := sorted(key for key in {*nets, *recorded} if nets.get(key) != recorded.get(key)):
        yield f"the total for {SettlementPeriod(*wrong[0])} is not the sum of its lines"
    if (net := sum(nets.values())) != schedule.net:
        yield f"the net sum is recorded as {schedule.net} but comes to {net}"
