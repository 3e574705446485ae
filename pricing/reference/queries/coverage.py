"""Which days the loaded data covers."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby

from django.db.models import Count, Max, Min

from p232site.core.periods import periods_in_day
from p232site.market.models import BMUnit
from pricing.reference.models.stores import FIGURES
from pricing.reference.readers import Kind

BY_PERIOD = [Kind.PRICES, Kind.MARKET_INDEX]


@dataclass(frozen=True)
class Holding:
    kind: Kind
    rows: int
    first: date | None = None
    last: date | None = None


@dataclass(frozen=True)
class Stretch:
    """Consecutive days that are all complete, all empty, or all short of equally many periods."""

    first: date
    last: date
    periods_missing: int | None  # None if every period is missing

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1


def holdings() -> Iterator[Holding]:
    for kind in Kind:
        if kind is Kind.BM_UNITS:
            yield Holding(kind, BMUnit.objects.count())
        else:
            facts = FIGURES[kind].rows.aggregate(rows=Count("*"), first=Min("day"), last=Max("day"))
            yield Holding(kind, **facts)


def stretches(kind: Kind) -> list[Stretch]:
    """Return the stretches between the first and last days that have data, latest first."""
    counts = dict(FIGURES[kind].rows.values_list("day").annotate(Count("period", distinct=True)))
    if not counts:
        return []

    def missing(day: date) -> int | None:
        return periods_in_day(day) - counts[day] if day in counts else None

    last = max(counts)
    days = (last - timedelta(back) for back in range((last - min(counts)).days + 1))
    runs = ((list(run), short) for short, run in groupby(days, missing))
    return [Stretch(run[-1], run[0], short) for run, short in runs]
