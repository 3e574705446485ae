"""Working out each period's costs from a Party's rates and its unit's published output."""

from dataclasses import dataclass
from decimal import Decimal

from claims.schedules.rules.lines import Line
from p232site.core.amounts import EXACT, ZERO, format_money, round_money
from pricing.rules.volumes import Baseline

_HOURS_IN_A_PERIOD = Decimal("0.5")


@dataclass(frozen=True)
class Method:
    """How to fill a schedule from data and rates. A None leaves its column unchanged."""

    baseline: Baseline | None = None
    per_mwh: Decimal | None = None
    per_hour: Decimal | None = None
    per_start: Decimal | None = None
    bm_unit: str = ""  # empty for every unit

    def costed(self, line: Line, *, exporting: bool, was_exporting: bool) -> Line:
        """Return the line with rounded costs from the rates. A unit not exporting is on standby."""
        if self.per_mwh is not None:
            exported = max(line.volume_mwh, ZERO)
            line = line._replace(fuel=round_money(EXACT.multiply(exported, self.per_mwh)))
        if self.per_hour is not None:
            hours = ZERO if exporting else _HOURS_IN_A_PERIOD
            line = line._replace(standby=round_money(hours * self.per_hour))
        if self.per_start is not None:
            line = line._replace(other=self.per_start if exporting and not was_exporting else ZERO)
        return line

    def in_words(self, runs: list[str]) -> str:
        source = f" ({', '.join(runs)})" if runs else ""
        less = "the notified volumes" if self.baseline is Baseline.NOTIFIED else "zero"
        parts = [
            self.baseline and f"volumes are Elexon’s metered volumes{source} less {less}",
            self.per_mwh is not None
            and f"fuel is £{self.per_mwh.normalize():,f} for each MWh exported",
            self.per_hour is not None
            and f"standby is {format_money(self.per_hour)} for each hour without export",
            self.per_start is not None
            and f"other operating costs are {format_money(self.per_start)} for each start",
        ]
        return f"For {self.bm_unit or 'every unit'}, {'; '.join(str(p) for p in parts if p)}."
