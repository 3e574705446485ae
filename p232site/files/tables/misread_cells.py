"""Cells of an XLSX or ODS workbook that calamine would misreport, rewritten as text.

Calamine reads #REF! and a formula with no saved result as blank, which would count as no cost. It
reads 40% as 0.4.
"""

import io
import re
import zipfile

from p232site.core.errors import Refused
from p232site.files.tables import limits
from p232site.files.tables.empty_space import closed_up_ods, closed_up_xlsx
from p232site.files.tables.sheets import number_text

_XLSX_ERROR = re.compile(rb"""( t=["'])e(["'])""")

_XLSX_NO_RESULT = re.compile(
    rb'<c( r="\w+")(?![^<>]* t="str")[^<>]*><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)

_ODS_ERROR = re.compile(rb' office:string-value=""(?=[^<>]*value-type="error")')

_ODS_PERCENTAGE = re.compile(rb'office:value-type="percentage" office:value="([^"]+)"')

_LITERAL = re.compile(rb"&quot;.*?&quot;|\\.")

_BUILT_IN_PERCENTAGES = {b"9", b"10"}


def with_cells_revealed(content: bytes) -> io.BytesIO:
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as book, zipfile.ZipFile(copy, "w") as revealed:
        parts = book.infolist()
        if sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
            most = limits.UNPACKED_BYTES // limits.MEGABYTE
            raise Refused(
                f"It unpacks to more than {most:,} MB. Save the table on its own, as CSV."
            )
        if not any(re.search(r"workbook\.|^content\.xml", part.filename) for part in parts):
            raise Refused("It is an archive, not a spreadsheet. Unpack it, and use what is inside.")
        styles = b"".join(book.read(p) for p in parts if p.filename.endswith("xl/styles.xml"))
        for part in parts:
            xml = book.read(part)
            if part.filename.endswith(".xml"):
                if b"<!DOCTYPE" in xml and b"<!ENTITY" in xml:
                    raise Refused("It declares XML entities, which are never read.")
                if "worksheets/" in part.filename:
                    xml = _reveal_xlsx(closed_up_xlsx(xml), _percentage_styles(styles))
                elif part.filename == "content.xml":
                    xml = _ODS_PERCENTAGE.sub(_ods_percentage, _ODS_ERROR.sub(b"", xml))
                    xml = closed_up_ods(xml)
            revealed.writestr(part.filename, xml)
    copy.seek(0)
    return copy


def _reveal_xlsx(xml: bytes, percentage_styles: list[bytes]) -> bytes:
    xml = _XLSX_ERROR.sub(rb"\1str\2", xml)
    if b"<f" in xml:
        xml = _XLSX_NO_RESULT.sub(rb'<c\1 t="str"><v>a formula with no saved result</v></c>', xml)
    if percentage_styles:
        styled = rb'<c( r="\w+") s="(?:%s)"(?: t="n")?>' % b"|".join(percentage_styles)
        cell = styled + rb"(?:<f\b[^<>]*(?:/>|>[^<]*</f>))?<v>([^<]+)</v>"
        xml = re.sub(cell, lambda c: b'<c%s t="str"><v>%s</v>' % (c[1], _percent(c[2])), xml)
    return xml


def _percentage_styles(styles: bytes) -> list[bytes]:
    formats = re.findall(rb'<numFmt numFmtId="(\d+)" formatCode="([^"]*)"', styles)
    percentages = _BUILT_IN_PERCENTAGES | {
        n for n, code in formats if b"%" in _LITERAL.sub(b"", code)
    }
    cell_styles = styles.partition(b"<cellXfs")[2].partition(b"</cellXfs>")[0].split(b"<xf ")[1:]
    return [
        b"%d" % index
        for index, style in enumerate(cell_styles)
        if percentages.intersection(re.findall(rb'numFmtId="(\d+)"', style))
    ]


def _ods_percentage(cell: re.Match[bytes]) -> bytes:
    return b'office:value-type="string" office:string-value="%s"' % _percent(cell[1])


def _percent(fraction: bytes) -> bytes:
    return f"{number_text(f'{float(fraction) * 100:.15g}')}%".encode()
