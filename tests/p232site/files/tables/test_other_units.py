"""Energy in any unit but MWh is refused, wherever in the file the unit is given."""

import pytest

from p232site.core.errors import Refused
from p232site.files.tables import PERIOD, Column, cells, read_rows


@pytest.mark.parametrize("unit", ["kWh", "GWh", "TWh", "gigawatt hours"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("All volumes in {}\nTime,Volume\n2024-01-10 00:00,1", "title gives figures in"),
        ("Time,Volume ({})\n2024-01-10 00:00,1", "must be in MWh"),
        ("Time,Volume\n,{}\n2024-01-10 00:00,1", "must be in MWh"),
        ("Time,Volume,Unit\n2024-01-10 00:00,1,{}", "The column “Unit” says"),
    ],
    ids=["title", "heading", "row of units", "column of units"],
)
def test_a_volume_in_another_unit_is_refused_for_its_unit(text, cause, unit):
    columns = [PERIOD, Column("Volume", cells.volume)]
    with pytest.raises(Refused, match=cause):
        read_rows(text.format(unit).encode(), columns, name="volumes.csv")
