import io
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.http import Http404
from hypothesis import example, given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from p232site.files.tables import Column, cells, csv_bytes, read_rows, xlsx_bytes
from p232site.files.views.downloads import table_download

COLUMNS = [
    Column("Day", cells.day),
    Column("Text", cells.text, blank=""),
    Column("Money", cells.money, blank=None),
    Column("Volume", cells.volume),
    Column("Moment", cells.moment),
    Column("Flag", cells.yes_or_no),
]
HEADINGS = [column.name for column in COLUMNS]
FORMULAS = ["=1+1", "+44", "-1+2", "@SUM(A1)", "'=x", "{=1}", "<r><t>x</t></r>", 'a,"b"\nc']
EARLIEST, LATEST = date(2001, 1, 1), date(2099, 1, 1)

ROWS = st.lists(
    st.tuples(
        st.dates(EARLIEST, LATEST),
        st.sampled_from(FORMULAS) | st.text(st.characters(exclude_categories="C")).map(str.strip),
        st.none() | st.decimals(-(10**12), 10**12, places=2),
        st.decimals(-(10**9), 10**9, places=3),
        st.integers(10**9, 4 * 10**9).map(lambda seconds: datetime.fromtimestamp(seconds, UTC)),
        st.booleans(),
    ),
    min_size=1,
)
REPEATED_HOUR = datetime(2024, 10, 27, 1, 30, tzinfo=UTC)
AWKWARD = [(LATEST, text, None, Decimal("1.234"), REPEATED_HOUR, True) for text in FORMULAS]


@given(ROWS)
@example(AWKWARD)
@settings(max_examples=50)
def test_a_csv_export_reads_back_the_same(rows):
    assert read_rows(csv_bytes(HEADINGS, rows), COLUMNS) == rows


@given(ROWS)
@example(AWKWARD)
@settings(max_examples=8)
def test_an_xlsx_export_reads_back_the_same(rows):
    assert read_rows(xlsx_bytes(HEADINGS, rows), COLUMNS) == rows


def test_text_never_becomes_a_formula_and_numbers_stay_numbers():
    row = ["=1+1", " @x", Decimal("-5.50"), 7, EARLIEST]
    assert csv_bytes("abcde", [row]).endswith(b"'=1+1,' @x,-5.50,7,2001-01-01\r\n")
    workbook = io.BytesIO(xlsx_bytes("abcde", [row]))
    assert b"<f>" not in zipfile.ZipFile(workbook).read("xl/worksheets/sheet1.xml")
    workbook.seek(0)
    assert CalamineWorkbook.from_filelike(workbook).get_sheet_by_index(0).to_python()[1] == row


def test_a_download_is_a_private_attachment_in_the_format_its_name_gives():
    response = table_download("lines.xlsx", ["A"], [[1]])
    assert response.content.startswith(b"PK")
    assert response["Content-Disposition"] == 'attachment; filename="lines.xlsx"'
    assert "no-store" in response["Cache-Control"]
    with pytest.raises(Http404):
        table_download("lines.exe", ["A"], [])
