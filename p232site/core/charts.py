"""Charts, drawn on the server as SVG so that they need no script and also print in a PDF.

A chart is an image: put the same figures in a table beside it. Floats appear here only as
coordinates.
"""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any

Series = Mapping[str, Sequence[Decimal | None]]
_Points = Sequence[float | None]

# These colours differ in lightness as well as hue.
COLOURS = ("#12436d", "#f46a25", "#28a197", "#801650", "#a285d1", "#3d3d3d", "#b58105")
_MOST_LABELS = 12
_BROAD = "stroke-width: 8 !important"
# Each pattern leaves part of the one before it showing.
_BROKEN = [
    f"stroke-width: 4 !important; stroke-opacity: 1 !important; stroke-dasharray: {dashes}"
    for dashes in ("14 10", "7 17", "3 21")
]
_LINE_THICKNESS = 0.01  # as a share of a chart's height
_CSS = """inline:
.axis .guide.line, .axis .major.line { stroke-dasharray: none; stroke: #e1e6ea !important }
.axis.x .guides .line { stroke: none !important }
"""


@dataclass(frozen=True)
class Chart:
    """A rendered chart, which `parts/chart.html` shows."""

    svg: bytes
    description: str

    @property
    def url(self) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(self.svg).decode()}"


def line_chart(labels: Sequence[str], series: Series, *, description: str, **options: Any) -> Chart:
    options = {"show_dots": len(labels) <= _MOST_LABELS, "allow_interruptions": True, **options}
    return _labelled_chart("Line", labels, series, description, options)


def bar_chart(
    labels: Sequence[str],
    series: Series,
    *,
    description: str,
    stacked: bool = False,
    **options: Any,
) -> Chart:
    kind = "StackedBar" if stacked else "Bar"
    return _labelled_chart(kind, labels, series, description, options)


def blank_chart(kind: str, **options: Any) -> Any:
    """Return an empty pygal chart in the house style. `options` are pygal's, such as `y_title`."""
    import pygal
    from pygal.style import Style

    style = Style(
        background="#ffffff",
        plot_background="#ffffff",
        foreground="#17222b",
        foreground_strong="#17222b",
        foreground_subtle="#8795a1",
        colors=COLOURS,
        opacity=1,
        stroke_width=2.5,
        font_family="Helvetica, Arial, sans-serif",
        label_font_size=13,
        major_label_font_size=13,
        legend_font_size=14,
        title_font_size=14,
    )
    house = {
        "style": style,
        "css": ("file://style.css", "file://graph.css", _CSS),
        "js": (),
        "width": 960,
        "height": 360,
        "margin": 12,
        "margin_right": 40,
        "legend_at_bottom": True,
        "truncate_label": -1,
        "truncate_legend": -1,
        "max_scale": 8,
        "value_formatter": lambda value: f"{value:,.10g}".replace("-", "−"),
    }
    return getattr(pygal, kind)(**house | options)


def finish_chart(drawing: Any, description: str) -> Chart:
    # pygal leaves no room for a last row of the legend that is not full.
    config = drawing.config
    if config.show_legend and len(drawing.raw_series) % (config.legend_at_bottom_columns or 1):
        config.margin_bottom = 36
    return Chart(svg=drawing.render(), description=description)


def _labelled_chart(
    kind: str, labels: Sequence[str], series: Series, description: str, options: dict[str, Any]
) -> Chart:
    step = max(1, -(-len(labels) // _MOST_LABELS))
    defaults = {
        "show_legend": len(series) > 1,
        "legend_at_bottom_columns": min(len(series), 4) or 1,
        "x_labels_major_every": step,
        "show_minor_x_labels": False,
    }
    broad = options.pop("broad", "")  # the name of a series to draw broad, whatever lies on it
    drawing = blank_chart(kind, **defaults | options)
    drawing.x_labels = list(labels)
    lines = [[None if y is None else float(y) for y in values] for values in series.values()]
    for name, points in zip(series, lines, strict=True):
        drawing.add(name, points)
    if kind == "Line":
        always = {at for at, name in enumerate(series) if name == broad}
        drawing.config.css = (*drawing.config.css, f"inline:{_strokes(lines, always)}")
    return finish_chart(drawing, description)


def _strokes(lines: Sequence[_Points], broad: set[int]) -> str:
    """Return CSS that makes a hidden line broad, and breaks each line that lies on another."""
    heights = [y for line in lines for y in line if y is not None]
    near = (max(heights, default=0) - min(heights, default=0)) * _LINE_THICKNESS
    layers: list[int] = []
    for at, line in enumerate(lines):
        hidden = {under for under in range(at) if _hides(line, lines[under], near)}
        layers.append(max((layers[under] + 1 for under in hidden), default=0))
        broad = broad | hidden
    strokes = dict.fromkeys(broad, _BROAD) | {
        at: _BROKEN[(layer - 1) % len(_BROKEN)] for at, layer in enumerate(layers) if layer
    }
    return "".join(f".serie-{at} .line {{ {stroke} }}\n" for at, stroke in sorted(strokes.items()))


def _hides(line: _Points, under: _Points, near: float) -> bool:
    """Whether two lines run together from one point to the next. Crossing hides nothing."""
    together = [
        a is not None and b is not None and abs(a - b) <= near
        for a, b in zip(line, under, strict=False)
    ]
    return any(map(all, pairwise(together)))
