"""Estimates of one loss of access under all seven mechanisms, from the loaded reference data."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta

from p232site.core.errors import Refused
from p232site.core.london import london_date
from pricing.calculators.rules.schemes import SCHEMES, Scheme
from pricing.calculators.rules.working_rows import Row, rows_of
from pricing.reference.queries import figures
from pricing.rules.access.mechanisms import CAVEAT, Loss, Market, estimate
from pricing.rules.access.outage import Estimate
from pricing.rules.single_price import USUAL_DAYS

CSV_HEADINGS = [
    "Mechanism",
    "Date",
    "Period",
    "Basis",
    "Quantity",
    "Unit",
    "Rate",
    "Amount",
    "Note",
]


@dataclass(frozen=True)
class Result:
    """One mechanism's estimate, or the reason why it cannot be worked out."""

    scheme: Scheme
    estimate: Estimate | None = None
    lacks: str = ""

    @property
    def rows(self) -> list[Row]:
        return rows_of(self.estimate) if self.estimate else []


def compare(loss: Loss) -> list[Result]:
    market = _loaded_market(loss)
    results = []
    for mechanism, scheme in SCHEMES.items():
        try:
            results.append(Result(scheme, estimate(mechanism, loss, market)))
        except Refused as refusal:
            results.append(Result(scheme, lacks=str(refusal)))
    return results


def csv_rows(results: Sequence[Result]) -> Iterator[Sequence[object]]:
    for result in results:
        name = result.scheme.name
        yield from ([name, *row, None] for row in result.rows)
        if result.estimate:
            note = " ".join([CAVEAT, *result.estimate.notes])
            yield [name, None, None, "Total", None, None, None, result.estimate.total, note]
        else:
            yield [name, None, None, "Not worked out", None, None, None, None, result.lacks]


def _loaded_market(loss: Loss) -> Market:
    first, last = london_date(min(loss.outages).start), london_date(max(loss.outages).end)
    # The single price looks back over its window, and one day more past a clock change.
    window_start = first - timedelta(days=USUAL_DAYS + 1)
    return Market(
        system_prices=figures.stored_prices(window_start, last),
        market_index=figures.market_index_prices(first, last),
        rpi=figures.rpi(),
    )
