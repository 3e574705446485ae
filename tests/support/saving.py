"""One table, saved in each of the ways that people save it.

Give `WAYS[name](headings, rows)` rows of text, whole numbers, dates and Decimals, and get bytes.
"""

import csv
import io
import re
import zipfile
from datetime import date, datetime
from decimal import Decimal
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt

TITLE = [["Prepared by Example Power, in £"], [], ["Version", 2], []]
COVER = [["About this workbook"], ["Date", date(2026, 1, 5)]]


def as_text(rows, *, separator=",", ends="\r\n", encoding="utf-8", day="%d/%m/%Y", number=str):
    def written(cell):
        if isinstance(cell, date):
            return cell.strftime(day) if day else (cell - date(1899, 12, 30)).days
        return number(cell) if isinstance(cell, Decimal) else cell

    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=ends)
    writer.writerows(map(written, row) for row in rows)
    return text.getvalue().encode(encoding)


def as_xlsx(sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)
    return content.getvalue()


def as_xls(sheets):
    book, content = xlwt.Workbook(), io.BytesIO()
    dated, plain = xlwt.easyxf(num_format_str="DD/MM/YYYY"), xlwt.easyxf()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for line, row in enumerate(rows):
            for position, cell in enumerate(row):
                sheet.write(line, position, cell, dated if isinstance(cell, date) else plain)
    book.save(content)
    return content.getvalue()


def as_ods(sheets):
    """A cell given as bytes goes in as it is."""

    def cell(value):
        if isinstance(value, bytes):
            return value.decode()
        if isinstance(value, date | datetime):
            kind = f'"date" office:date-value="{value.isoformat()}"'
        elif isinstance(value, int | Decimal):
            kind = f'"float" office:value="{value}"'
        else:
            kind = '"string"'
        text = escape("" if value is None else str(value))
        return (
            f"<table:table-cell office:value-type={kind}><text:p>{text}</text:p></table:table-cell>"
        )

    def table(name, rows):
        lines = ("".join(map(cell, row)) or "<table:table-cell/>" for row in rows)
        body = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
        return f'<table:table table:name="{name}">{body}</table:table>'

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    tables = "".join(table(name, rows) for name, rows in sheets.items())
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f"{tables}</office:spreadsheet></office:body></office:document-content>",
        }
    )


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def _text(**options):
    return lambda headings, rows: as_text([headings, *rows], **options)


def _each_cell(change):
    def save(headings, rows):
        plain = csv.reader(as_text([headings, *rows]).decode().splitlines())
        return as_text([map(change, row) for row in plain])

    return save


def _second_sheet(write):
    return lambda headings, rows: write({"About": COVER, "Data": [*TITLE, headings, *rows]})


def _with_totals(headings, rows):
    columns = list(zip(*rows, strict=True))[1:]
    sums = [sum(column) if isinstance(column[0], Decimal) else "" for column in columns]
    return as_text([headings, *rows, ["Total", *sums], [], ["Source: our own records"]])


def _in_pounds(headings, rows, encoding="utf-8"):
    """In the columns whose heading says that they hold pounds."""
    money = [bool(re.search("£|GBP", heading)) for heading in headings]

    def dressed(cell, is_money):
        if not isinstance(cell, Decimal):
            return cell
        digits = f"{'£' * is_money}{abs(cell):,}"
        return f"({digits})" if cell < 0 else digits

    return as_text([headings, *(map(dressed, row, money) for row in rows)], encoding=encoding)


def _continental(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


WAYS = {
    "plain": _text(day="%Y-%m-%d", ends="\n"),
    "UTF-8 with a BOM": _text(encoding="utf-8-sig"),
    "UTF-16 with tabs": _text(encoding="utf-16", separator="\t"),
    "UTF-16 with no BOM": _text(encoding="utf-16-be"),
    "cp1252": lambda headings, rows: _in_pounds(headings, rows, "cp1252"),
    "semicolons": _text(separator=";"),
    "decimal commas": _text(separator=";", number=_continental, day="%d.%m.%Y"),
    "quoted decimal commas": _text(number=lambda number: str(number).replace(".", ",")),
    "old Mac line ends": _text(ends="\r"),
    "title rows": lambda headings, rows: as_text([*TITLE, headings, *rows]),
    "blank rows": lambda headings, rows: as_text([headings, [], rows[0], ["", ""], *rows[1:], []]),
    "total rows": _with_totals,
    "capitals": _each_cell(str.upper),
    "small letters": _each_cell(str.lower),
    "stray spaces": _each_cell(" {}\N{NO-BREAK SPACE} ".format),
    "pounds, thousands and brackets": _in_pounds,
    "month names": _text(day="%d %B %Y"),
    "short month names": _text(day="%d-%b-%y"),
    "serial dates": _text(day=None),
    "other columns, in another order": lambda headings, rows: as_text(
        [["Checked by", *reversed(headings)], *(["Pat", *reversed(row)] for row in rows)]
    ),
    "XLSX": _second_sheet(as_xlsx),
    "XLS": _second_sheet(as_xls),
    "ODS": _second_sheet(as_ods),
}
