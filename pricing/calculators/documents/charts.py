from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import accumulate

from p232site.core.charts import Chart, blank_chart, finish_chart
from p232site.core.london import end_of_day
from p232site.core.periods import SettlementPeriod
from pricing.calculators.documents.stacks import PeriodResult
from pricing.calculators.queries import Result
from pricing.rules.access.mechanisms import Loss
from pricing.rules.access.outage import Estimate
from pricing.rules.demand_control import PricedStack

_HOUR = timedelta(hours=1)


def timeline_chart(loss: Loss, results: Sequence[Result]) -> Chart | None:
    """Chart each mechanism's running total, counting a payment as its period or day ends."""
    worked_out = {result.scheme.name: result.estimate for result in results if result.estimate}
    if not any(estimate.total for estimate in worked_out.values()):
        return None
    drawing = blank_chart(
        "XY",
        x_title="Hours since access was lost",
        y_title="Running total (£)",
        show_dots=False,
        show_x_guides=False,
        legend_at_bottom_columns=4,
        height=420,
    )
    for name, estimate in worked_out.items():
        drawing.add(name, _running_total(estimate, min(loss.outages).start, max(loss.outages).end))
    return finish_chart(drawing, "Each mechanism's running total. The table gives the final sums.")


def _running_total(estimate: Estimate, start: datetime, end: datetime) -> list[tuple[float, float]]:
    earned: dict[datetime, Fraction] = defaultdict(Fraction, {start: Fraction(), end: Fraction()})
    for line in estimate.lines:
        due = SettlementPeriod(line.day, line.period).end if line.period else end_of_day(line.day)
        earned[min(due, end)] += line.amount
    moments = sorted(earned)
    totals = list(accumulate(float(earned[moment]) for moment in moments))
    steps = zip(moments, [0.0, *totals], totals, strict=False)
    return [((moment - start) / _HOUR, total) for moment, *pair in steps for total in pair]


def stack_chart(result: PeriodResult) -> Chart | None:
    """Chart offers from cheapest to dearest, shading those that bids cancel out of the price."""
    if not result.left_out.offers:
        return None
    drawing = blank_chart(
        "Histogram",
        x_title="Accepted offers, cheapest first (MWh)",
        y_title="Offer price (£/MWh)",
        legend_at_bottom_columns=3,
    )
    always, with_option = _left_volume(result.left_out), _left_volume(result.in_stack)
    bands = {
        "Left in the price": (0.0, always),
        "Left in only under option (b)": (always, with_option),
        "Tagged out": (with_option, float("inf")),
    }
    for name, (low, high) in bands.items():
        bars, start = [], 0.0
        for offer in result.left_out.offers:
            end = start + float(offer.volume)
            if max(start, low) < min(end, high):
                bars.append((float(offer.price or 0), max(start, low), min(end, high)))
            start = end
        drawing.add(name, bars)
    return finish_chart(drawing, f"{result.label}: offers by price, and which are tagged out.")


def _left_volume(stack: PricedStack) -> float:
    return float(sum(offer.left for offer in stack.offers if offer.price is not None))
