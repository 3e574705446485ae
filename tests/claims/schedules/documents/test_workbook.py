import re
from io import BytesIO
from zipfile import ZipFile

import pytest
from python_calamine import CalamineWorkbook

from claims.schedules.documents.workbook import schedule_workbook
from claims.schedules.queries.volume_value import Valuation


@pytest.mark.parametrize("has_multiplier", [False, True])
def test_the_totals_find_each_column_by_its_heading_and_use_no_other(
    draft, monkeypatch, has_multiplier
):
    monkeypatch.setattr(Valuation, "is_estimate", lambda _: has_multiplier)
    content = BytesIO(schedule_workbook(draft.schedule))
    formulas = ZipFile(content).read("xl/worksheets/sheet2.xml").decode()
    content.seek(0)
    headings = CalamineWorkbook.from_filelike(content).get_sheet_by_index(0).to_python()[0]

    assert ("Loss multiplier" in headings) == has_multiplier
    assert set(re.findall(r'MATCH\("(.*?)"', formulas)) == set(headings[4:])
    assert set(re.findall(r"'!([^,)]+)", formulas)) == {"$1:$1", "$2:$7"}
