"""Tables as CSV and XLSX. Numbers stay numbers, and text never becomes a formula."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Any

from p232site.core.london import LONDON

Rows = Iterable[Sequence[object]]

_FORMULA = re.compile(r"\s*'*[-=+@]|[\t\r]")
_SHEET_ROWS = 1_048_576
_SPREADSHEET_DIGITS = 15


def csv_bytes(headings: Sequence[str], rows: Rows) -> bytes:
    """Return UTF-8 CSV, with the byte-order mark that Excel needs if it is not all ASCII."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_csv_cell, headings))
    writer.writerows(map(_csv_cell, row) for row in rows)
    content = text.getvalue()
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")


def _csv_cell(value: object) -> object:
    if isinstance(value, Decimal):
        return f"{value:f}" if "E" in (plain := str(value)) else plain
    if value is None or type(value) in (int, date):
        return value
    text = _text(value)
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(cell: str) -> str:
    """Remove the apostrophe that an export puts before text that looks like a formula."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, datetime):
        # A spreadsheet's own times have no zone, and one hour a year would be ambiguous.
        return value.astimezone(LONDON).isoformat(" ", "seconds")
    return str(value)


def xlsx_bytes(
    headings: Sequence[str],
    rows: Rows,
    *,
    name: str | None = None,
    add_sheets: Callable[[Any], None] | None = None,
) -> bytes:
    """Return a workbook, overflowing to new sheets. `add_sheets` is given XlsxWriter's book."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        style = cache(lambda pattern: book.add_format({"num_format": pattern}))
        sheet = _add_sheet(book, headings, name)
        for count, row in enumerate(rows):
            line = count % (_SHEET_ROWS - 1) + 1
            if count and line == 1:
                sheet = _add_sheet(book, headings)
            for position, value in enumerate(row):
                if type(value) is date:
                    sheet.write_datetime(line, position, value, style("dd/mm/yyyy"))
                elif pattern := _number_pattern(value):
                    sheet.write_number(line, position, value, style(pattern))
                elif value is not None:
                    _write_text(sheet, line, position, _text(value))
        if add_sheets:
            add_sheets(book)
    return content.getvalue()


def _write_text(sheet: Any, line: int, position: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "  # XlsxWriter would take it for its own markup, and copy it in unescaped
    sheet.write_string(line, position, text)


def _number_pattern(value: object) -> str | None:
    """Return a number's format, or None for other values and numbers too long for a spreadsheet."""
    if type(value) is int:
        return "0"
    if not isinstance(value, Decimal) or len(value.normalize().as_tuple()[1]) > _SPREADSHEET_DIGITS:
        return None
    return f"#,##0.{'0' * -int(value.as_tuple().exponent)}".rstrip(".")


def _add_sheet(book: Any, headings: Sequence[str], name: str | None = None) -> Any:
    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True, "bottom": 1})
    sheet.freeze_panes(1, 0)
    for position, heading in enumerate(headings):
        sheet.set_column(position, position, max(len(heading) + 2, 16))
        sheet.write_string(0, position, heading, bold)
    return sheet
