import re
from decimal import Decimal

import pytest

from p232site.core.charts import line_chart


def dashes(*lines):
    """The dash pattern of each line, or None for one that is solid."""
    series = {str(n): [y and Decimal(y) for y in line] for n, line in enumerate(lines)}
    svg = line_chart(["a", "b", "c"], series, description="Lines").svg.decode()
    found = dict(re.findall(r"\.serie-(\d) \.line\s*{[^}]*stroke-dasharray:\s*([^;}]+)", svg))
    return [found.get(name) for name in series]


def test_lines_that_coincide_are_each_drawn_differently():
    patterns = dashes([1, 500, 9], [1, 500, 9], [1, 501, 300])
    assert (patterns[0], len(set(patterns))) == (None, 3)


@pytest.mark.parametrize("other", [[3, 2, 1], [None, 2, None], [None] * 3])
def test_lines_that_only_cross_stay_solid(other):
    assert dashes([1, 2, 3], other) == [None, None]
