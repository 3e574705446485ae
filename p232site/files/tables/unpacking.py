"""The child process that reads a workbook from stdin, and prints its sheets or a refusal."""

import csv
import io
import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from p232site.core.errors import Refused
from p232site.files.tables import limits
from p232site.files.tables.misread_cells import with_cells_revealed
from p232site.files.tables.sheets import number_text

Grid = Iterable[Iterable[Any]]

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_PASSWORD = "It is protected by a password. Save a copy without one."  # noqa: S105


def main() -> None:
    if sys.argv[1:]:
        limits.CELLS, limits.WORKBOOK_MEMORY = int(sys.argv[1]), limits.MEMORY_FOR_A_STRANGER
    with suppress(ImportError, ValueError, OSError):  # not every system can cap it
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (limits.WORKBOOK_MEMORY, limits.WORKBOOK_MEMORY))
    sheets = visible_sheets(sys.stdin.buffer.read())
    try:
        json.dump([[name, _as_csv(rows)] for name, rows in sheets], sys.stdout)
    except Refused as refusal:
        json.dump(str(refusal), sys.stdout)


def visible_sheets(content: bytes) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """Yield each visible sheet's name and rows. Call it only in a process with capped memory."""
    for name, grid in (
        _zipped_sheets(content) if content.startswith(b"PK") else _xls_sheets(content)
    ):
        yield name, ([*map(_text, row)] for row in grid)


def _zipped_sheets(content: bytes) -> Iterator[tuple[str, Grid]]:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(with_cells_revealed(content))
    except PasswordError as error:
        raise Refused(_PASSWORD) from error
    for about in book.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            if sheet.end:
                _check_size(about.name, sheet.end[0], sheet.width)
                yield about.name, sheet.iter_rows()


def _xls_sheets(content: bytes) -> Iterator[tuple[str, Grid]]:
    import xlrd

    if _ENCRYPTED in content:
        raise Refused(_PASSWORD)
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=sys.stderr
    )

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 100_000:
            clock = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return clock if cell.value >= 1 else clock.time()
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            pattern = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            if pattern and "%" in pattern.format_str.replace('"%"', "").replace("\\%", ""):
                return f"{number_text(f'{cell.value * 100:.15g}')}%"
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    for sheet in book.sheets():
        if not sheet.visibility:
            rows = ([*map(value, row)] for row in sheet.get_rows())
            yield sheet.name, (row and row + [""] * (sheet.ncols - len(row)) for row in rows)


def _check_size(name: str, rows: int, columns: int) -> None:
    if rows > limits.ROWS or columns > limits.COLUMNS:
        raise Refused(
            f"The sheet “{name}” has more than {limits.ROWS:,} rows or {limits.COLUMNS} columns."
        )


def _as_csv(rows: Iterable[list[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().replace("\0", "").encode(errors="replace").decode()


def _text(value: Any) -> str:
    if isinstance(value, float):
        return number_text(f"{value:.15g}")  # the digits that a spreadsheet itself shows
    if type(value) is date:
        return f"{value} 00:00:00"  # a workbook cannot tell a date from its midnight
    if hasattr(value, "microsecond") and value.microsecond:
        with suppress(TypeError):
            value = (value + timedelta(milliseconds=500)).replace(microsecond=0)
    return str(value)


if __name__ == "__main__":
    main()
