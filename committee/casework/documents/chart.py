"""The comparison page's chart. Floats appear here only as coordinates."""

from collections.abc import Sequence
from decimal import Decimal
from math import ceil
from zlib import crc32

from django.conf import settings

from committee.casework.rules.peers import Placing, most_striking_first
from p232site.core.charts import Chart, blank_chart, finish_chart

_MOST_NAMED = 8
_WIDEST_MULTIPLE = 6
_STYLE = """inline:
.text-overlay .label { font-size: 13px !important; transform: translateY(-17px) }
.axis.y .line { stroke: #e1e6ea !important }
.axis.x .guides .guide.major.line { stroke: #8795a1 !important; stroke-dasharray: 4 3 !important }
.color-0 .dot { fill-opacity: 0.55 }
"""


def outlier_chart(placings: Sequence[Placing], measure: str) -> Chart | None:
    """Plot each rate as a multiple of its peers' median, with a row for each fuel type.

    Dots that would coincide are drawn once, so thousands of units take no longer than hundreds.
    """
    placed = most_striking_first(each for each in placings if each.height is not None)
    if not placed:
        return None
    ratio, fuel_types = settings.P232_OUTLIER_RATIO, sorted({p.entry.fuel_type for p in placed})
    rows = {name: row for row, name in enumerate(reversed(fuel_types))}
    highest = min(max(float(each.height or 0) for each in placed), _WIDEST_MULTIPLE)
    edge = max(ceil(highest), ratio + 1)

    def spot(placing: Placing, multiple: Decimal | None) -> tuple[float, float]:
        scatter = (crc32(placing.entry.code.encode()) % 3 - 1) / 6
        across = min(max(float(multiple or 0), 0), edge)
        return round(across * 50) / 50, rows[placing.entry.fuel_type] + scatter

    outliers = [each for each in placed if each.is_outlier]
    named = {spot(each, each.height): "" for each in outliers}
    labelled: list[tuple[float, float]] = []
    for each in outliers[:_MOST_NAMED]:
        x, y = at = spot(each, each.height)
        if all(round(y) != round(b) or abs(x - a) > edge / 6 for a, b in labelled):
            named[at] = each.entry.code.partition(",")[0]
            labelled.append(at)
    moved = [each for each in placed if each.has_moved and each.claimed.multiple is not None]

    drawing = blank_chart(
        "XY",
        stroke=False,
        width=1060,
        height=85 + 24 * len(rows),
        margin=6,
        margin_right=110,
        show_x_guides=True,
        range=(-0.5, len(rows) - 0.5),
        xrange=(0, edge),
        print_labels=True,
        legend_at_bottom_columns=3 if moved else 2,
    )
    drawing.config.css = (*drawing.config.css, _STYLE)
    ticks = {step: f"{step}×" for step in range(edge)} | {1: "Median", edge: f"{edge}× or more"}
    ticks[1 / ratio] = f"{1 / ratio:.2g}×"
    drawing.x_labels = [{"value": at, "label": text} for at, text in sorted(ticks.items())]
    drawing.x_labels_major = [ticks[1 / ratio], ticks[ratio]]
    drawing.y_labels = [{"value": row, "label": name} for name, row in rows.items()]
    usual = {spot(each, each.height) for each in placed if not each.is_outlier}
    drawing.add("Within the usual range", sorted(usual), dots_size=4)
    drawing.add(
        "Outlier", [{"value": at, "label": text} for at, text in named.items()], dots_size=7
    )
    if before := {spot(each, each.claimed.multiple) for each in moved}:
        drawing.add("As claimed, before a finding", sorted(before), dots_size=3)
    return finish_chart(
        drawing,
        f"{measure} as a multiple of the peers’ median, by fuel type. Outliers: {len(outliers):,} "
        f"of {len(placed):,}. The table has the figures.",
    )
