import io

import pytest
import xlsxwriter

from p232site.core.errors import Refused
from p232site.files.tables import Column, cells, limits, open_document, read_table, structured
from tests.support.saving import as_ods, as_xls

COLUMNS = [Column("Party", cells.code), Column("Volume", cells.volume)]
TABLE = [["Party", "Volume"], ["ALPHA", 5]]


def xlsx_with(*far):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for place, row in [("A1", TABLE[0]), ("A2", TABLE[1]), *far]:
            sheet.write_row(place, row)
    return content.getvalue()


def ods_with_a_stray():
    gap = b'<table:table-cell table:number-columns-repeated="16000"/>'
    rows = b'</table:table-row><table:table-row table:number-rows-repeated="1000000">'
    rows += b"<table:table-cell/></table:table-row><table:table-row>"
    return as_ods({"Data": [*TABLE, [b"<table:table-cell/>" + rows + gap, "x"]]})


@pytest.mark.parametrize(
    "make",
    [
        lambda: xlsx_with(("XFD1048576", ["x"])),
        lambda: xlsx_with(("A900000", ["x"])),
        lambda: xlsx_with(("XFD3", [7])),
        lambda: as_xls({"Data": [*TABLE, *[[]] * 60_000, [""] * 250 + ["x"]]}),
        ods_with_a_stray,
    ],
)
def test_a_stray_cell_is_left_out_and_named(make):
    document = open_document(make())
    assert sum(map(len, document.sheets[0].rows())) < 50_000
    with read_table(document, COLUMNS) as table:
        assert [row[1:] for row in table] == [("ALPHA", 5)]
    assert "A stray cell" in " ".join(table.notes)


def test_a_whole_row_far_below_is_still_read():
    with read_table(xlsx_with(("A900000", ["BRAVO", 7])), COLUMNS) as table:
        assert [row[1:] for row in table] == [("ALPHA", 5), ("BRAVO", 7)]


def test_too_many_records_of_xml_are_refused_without_parsing(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 10)
    monkeypatch.delattr(structured, "_XmlRecords")
    with pytest.raises(Refused, match="Split it"):
        open_document(b"<all>" + b"<row><a>1</a></row>" * 11 + b"</all>")
