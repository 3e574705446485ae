"""One unit's part of a schedule, as the checks for slips see it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from claims.rules.checks import Check
from claims.schedules.rules.lines import Line
from claims.schedules.rules.plausibility import differs
from claims.schedules.rules.rates import Rates, Running
from claims.schedules.rules.usual_rates import Range, Thresholds
from p232site.core.amounts import ZERO
from p232site.core.london import format_date

_RUNS_NAMED = 3


@dataclass(frozen=True)
class Plant:
    code: str
    kind: str  # as `kind_of_plant` gives it
    capacity_mw: Decimal  # zero if none is registered
    import_mw: Decimal
    lines: Sequence[Line]
    volume_value: Decimal  # B, over all its lines
    rates: Rates
    running: Running
    thresholds: Thresholds

    def usual(self, measure: str) -> Range:
        return self.thresholds.usual(self.kind, measure)

    def held_back(self, line: Line) -> Decimal:
        """Return the MWh that the unit did not export. With no data, any fall is taken for that."""
        if self.running.knows_baseline(line):
            return -self.running.extra_export(line)
        return -line.volume_mwh

    def is_as_metered(self, line: Line) -> bool:
        suggested = self.running.data(line.day_and_period).suggested(self.running.baseline)
        return suggested is not None and not differs(line.volume_mwh, suggested)

    def warning(
        self,
        topic: str,
        lines: Sequence[Line],
        sentence: str,
        *,
        heading: str = "",
        at_stake: Decimal | None = None,
    ) -> Check:
        """Return a warning about some of the unit's lines. `sentence` follows their periods."""
        return Check(
            topic,
            f"{self.code}, {_periods_in_words(lines)}: {sentence}",
            at_stake or None,
            bm_unit=self.code,
            heading=heading,
            periods=tuple(line.day_and_period for line in lines),
        )


def total(lines: Iterable[Line], heading: str) -> Decimal:
    return sum((getattr(line, heading) for line in lines), ZERO)


def _periods_in_words(lines: Sequence[Line]) -> str:
    first, last = lines[0], lines[-1]
    numbers = [line.period for line in lines]
    # Consecutive periods keep the same difference from their place in the list.
    runs = [
        [number for _, number in run]
        for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    ]
    if first.day != last.day or len(runs) > _RUNS_NAMED:
        return f"{len(lines):,} periods from period {first.period} on {format_date(first.day)}"
    named = ", ".join(f"{run[0]} to {run[-1]}" if run[1:] else f"{run[0]}" for run in runs)
    return f"period{'s' if lines[1:] else ''} {named} on {format_date(first.day)}"
