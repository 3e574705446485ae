"""When a Partial Shutdown meets the Market Suspension Threshold (G3.1.5; EVENT-2)."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import ROUND_CEILING, Decimal
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

THRESHOLD = Decimal("0.95")

LONGEST_UNSUSPENDED = timedelta(hours=72)

MONITORING_INTERVAL = timedelta(minutes=15)


class Reading(NamedTuple):
    """National demand at one instant, in MW. The forecast runs ahead of what has been read."""

    at: datetime
    forecast_mw: Decimal | None
    demand_mw: Decimal | None

    @property
    def percentage(self) -> Decimal | None:
        """Demand as a percentage of forecast, rounded up so that 95.00 always means low."""
        if self.demand_mw is None or self.forecast_mw is None:
            return None
        return (100 * self.demand_mw / self.forecast_mw).quantize(Decimal("0.01"), ROUND_CEILING)

    @property
    def is_low(self) -> bool:
        if self.demand_mw is None or self.forecast_mw is None:
            return False
        return self.demand_mw <= self.forecast_mw * THRESHOLD


class Cause(StrEnum):
    DEMAND = "demand was at or below 95% of the baseline forecast (G3.1.5(a))"
    FORECAST = "the baseline forecast ended (G3.1.5(b))"
    TIME = "72 hours had passed since the shutdown began (G3.1.5(c))"


class Threshold(NamedTuple):
    met_at: datetime
    cause: Cause


def find_threshold(began_at: datetime, readings: Sequence[Reading]) -> Threshold:
    """Return the earliest of the three causes. It may lie ahead, or after the shutdown ends."""
    low = [each.at for each in readings if each.at >= began_at and each.is_low]
    found = [Threshold(at, Cause.DEMAND) for at in low]
    if forecast := [each.at for each in readings if each.forecast_mw is not None]:
        found.append(Threshold(max(began_at, *forecast), Cause.FORECAST))
    found.append(Threshold(began_at + LONGEST_UNSUSPENDED, Cause.TIME))
    return min(found, key=lambda threshold: threshold.met_at)


def unmonitored_spans(
    start: datetime, end: datetime, readings: Sequence[Reading]
) -> list[tuple[datetime, datetime]]:
    """Return the gaps between readings that exceed G3.1.4's limit, and so could hide a fall."""
    read = sorted(each.at for each in readings if each.demand_mw is not None)
    spans = pairwise([start, *(at for at in read if start < at < end), end])
    return [(earlier, later) for earlier, later in spans if later - earlier > MONITORING_INTERVAL]
