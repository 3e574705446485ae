"""The template context for a price's pages, in the console and on the public site."""

from collections.abc import Iterable
from datetime import date
from itertools import groupby
from statistics import mean
from typing import Any

from django.db.models import Count
from django.http import Http404

from p232site.core.amounts import round_price
from pricing.imbalance.documents.charts import clock_time, price_chart
from pricing.imbalance.models import SinglePrice
from pricing.imbalance.queries.comparison import Comparison
from pricing.imbalance.queries.in_force import approved_prices
from pricing.imbalance.rules import multiplier_slips, table_slips
from pricing.rules.single_price import PERIOD_NUMBERS

_ROWS_A_COLUMN = 16


def price_context(price: SinglePrice) -> dict[str, Any]:
    rows = [(n, clock_time(n), price.prices[n - 1]) for n in PERIOD_NUMBERS]
    lowest, highest = (pick(rows, key=lambda row: row[2]) for pick in (min, max))
    description = (
        f"The 48 prices, from £{lowest[2]:.2f} in period {lowest[0]} to £{highest[2]:.2f} in "
        f"period {highest[0]}. The table below gives each one."
    )
    versions = approved_prices(price.event).versions
    later = versions[versions.index(price) + 1 :] if price in versions else []
    days_used = price.inputs.order_by("-day").values("day").annotate(periods=Count("period"))
    return {
        "price": price,
        "event": price.event,
        "chart": price_chart({"Single Imbalance Price": price.prices}, description),
        "columns": [rows[n : n + _ROWS_A_COLUMN] for n in range(0, len(rows), _ROWS_A_COLUMN)],
        "revision": later[0] if later else None,
        "days_used": _merge_days(days_used.values_list("day", "periods")),
        "left_out": [row | {"day": date.fromisoformat(row["day"])} for row in price.left_out],
        "sources": price.inputs.order_by("source").values_list("source", flat=True).distinct(),
    } | changes_context(price)


def changes_context(price: SinglePrice) -> dict[str, Any]:
    """Return what a correction changes, with one row for a run of periods that change alike."""
    if price.corrects is None:
        return {}
    before, after = price.corrects.prices, price.prices
    changes = []
    for (was, now), run in groupby(PERIOD_NUMBERS, key=lambda n: (before[n - 1], after[n - 1])):
        numbers = list(run)
        if was != now:
            changes.append({"numbers": numbers, "before": was, "after": now, "change": now - was})
    return {
        "changes": changes,
        "changed_count": sum(was != now for was, now in zip(before, after, strict=True)),
        "mean_before": round_price(mean(before)),
        "mean_after": round_price(mean(after)),
    }


def slips_context(price: SinglePrice) -> dict[str, Any]:
    """Return the signs of mistyping in a price that has yet to be approved."""
    if price.is_approved:
        return {}
    if price.method:
        return {"slips": multiplier_slips(price.multiplier)}
    by_default = Comparison(price.event).by_default()
    return {"slips": table_slips(price.prices, by_default), "uncompared": by_default is None}


def period_context(price: SinglePrice, number: int) -> dict[str, Any]:
    if number not in PERIOD_NUMBERS or price.method is None:
        raise Http404
    inputs = list(price.inputs.filter(period=number))
    return {
        "price": price,
        "event": price.event,
        "number": number,
        "clock": clock_time(number),
        "value": price.prices[number - 1],
        "inputs": inputs,
        "value_count": 2 * len(inputs),
    }


def _merge_days(days: Iterable[tuple[date, int]]) -> list[dict[str, Any]]:
    """Merge consecutive days, latest first, that supplied the same number of periods."""
    runs: list[dict[str, Any]] = []
    for day, periods in days:
        if runs and runs[-1]["periods"] == periods and (runs[-1]["first"] - day).days == 1:
            runs[-1] |= {"first": day, "days": runs[-1]["days"] + 1}
        else:
            runs.append({"first": day, "last": day, "days": 1, "periods": periods})
    return runs
