"""XLSX, XLS and ODS."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

from p232site.core.errors import Refused
from p232site.files.tables.sheets import Sheet, number_text

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def workbook_sheets(content: bytes) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        grids = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except CalamineError as error:
        raise Refused("It is damaged, or not a spreadsheet. Save it as CSV or XLSX.") from error
    return [Sheet(name, partial(_rows, grid)) for name, grid in grids.items()]


def _rows(grid: list[list[Any]]) -> Iterator[list[str]]:
    for row in grid:
        yield [number_text(f"{c:.15g}") if isinstance(c, float) else str(c) for c in row]
