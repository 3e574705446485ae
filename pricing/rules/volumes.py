"""Metered and notified volumes, and the compensation volume that they suggest (VOLUME-1 to 3)."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from p232site.core.amounts import VOLUME_PLACES, round_half_away
from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod

INTERIM_RUN = "II"
SETTLEMENT_RUNS = (INTERIM_RUN, "SF", "R1", "R2", "R3", "RF", "DF")

_SECOND = timedelta(seconds=1)
_SECONDS_AN_HOUR = 3600


def run_order(run: str) -> int:
    """Rank a Settlement Run. No run ranks lowest, so it never replaces a figure that names one."""
    return SETTLEMENT_RUNS.index(run) if run else -1


class Ramp(NamedTuple):
    """One straight line of a Physical Notification."""

    start: datetime
    end: datetime
    start_mw: Decimal
    end_mw: Decimal

    def mw_at(self, moment: datetime) -> Fraction:
        gone = Fraction((moment - self.start) // _SECOND, (self.end - self.start) // _SECOND)
        return Fraction(self.start_mw) + Fraction(self.end_mw - self.start_mw) * gone


def notified_volume(ramps: Iterable[Ramp], period: SettlementPeriod) -> Decimal | None:
    """Return the MWh under the ramps, or None unless they cover the whole period (VOLUME-2)."""
    start, end = period.start, period.end
    within = sorted({r for r in ramps if max(r.start, start) < min(r.end, end)})
    if any(later.start < earlier.end for earlier, later in pairwise(within)):
        raise Refused("has two notifications for the same time")
    area, covered = Fraction(0), timedelta(0)
    for ramp in within:
        first, last = max(ramp.start, start), min(ramp.end, end)
        area += (ramp.mw_at(first) + ramp.mw_at(last)) / 2 * ((last - first) // _SECOND)
        covered += last - first
    return (
        round_half_away(area / _SECONDS_AN_HOUR, VOLUME_PLACES) if covered == end - start else None
    )


class Baseline(StrEnum):
    """What a unit would have done had it not been instructed."""

    ZERO = "zero"
    NOTIFIED = "notified"


class Published(NamedTuple):
    """What Elexon has published of one unit in one period."""

    metered: Decimal | None = None
    run: str = ""
    notified: Decimal | None = None

    def suggested(self, baseline: Baseline) -> Decimal | None:
        """Return the metered volume less the baseline, or None if data is missing (VOLUME-3)."""
        if self.metered is None or baseline is Baseline.ZERO:
            return self.metered
        return None if self.notified is None else self.metered - self.notified


def usual_baseline(*, total_shutdown: bool) -> Baseline:
    return Baseline.ZERO if total_shutdown else Baseline.NOTIFIED
