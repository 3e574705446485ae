"""Reading CSV and other text with a separator between its cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from p232site.core.errors import Refused
from p232site.files.tables import limits
from p232site.files.tables.sheets import Sheet

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
SEPARATOR_NOTES = {mark: f"Text separated by {name}." for mark, name in SEPARATORS.items()}

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x19]")


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """Decode invalid UTF-8 bytes as Windows-1252, since a line may have been added in Windows."""
    assert isinstance(error, UnicodeDecodeError)  # noqa: S101
    return error.object[error.start : error.end].decode("cp1252"), error.end


codecs.register_error("p232-cp1252", _as_windows_text)


def as_utf8(content: bytes) -> bytes:
    """Convert to UTF-8, trying a byte-order mark, UTF-8, then Windows-1252. Guessing garbles £."""
    marked = [encoding for mark, encoding in _BYTE_ORDER_MARKS.items() if content.startswith(mark)]
    if not marked and b"\0" in content[:2]:
        marked = ["utf-16-le" if content[0] else "utf-16-be"]
    encoding = marked[0] if marked else "utf-8"
    with suppress(UnicodeError):
        text = content.decode(encoding, "p232-cp1252" if "utf-8" in encoding else "strict").encode()
        if b"\0" not in text and not _BINARY.search(text, 0, 4096):
            return text.replace(codecs.BOM_UTF8, b"").rstrip(b"\x1a")
    raise Refused("It is not text or a spreadsheet. Save it as CSV or XLSX.")


def delimited_sheets(text: bytes) -> list[Sheet]:
    """Return a sheet for each possible separator. The caller uses the one that shows headings."""
    if max(text.count(b"\n"), text.count(b"\r")) > limits.ROWS + limits.TITLE_ROWS:
        raise Refused(f"It has more than {limits.ROWS:,} rows. Split it into smaller files.")
    for start in range(0, len(text) - limits.MEGABYTE, limits.MEGABYTE):
        if all(text.find(end, start, start + limits.MEGABYTE) < 0 for end in (b"\n", b"\r")):
            raise Refused("It has a line more than 1 MB long, so it cannot be a table.")
    # Some programs add Windows line ends to text that already has them.
    text = text.replace(b"\r\r\n", b"\r\n")
    opening = text[:65_536]
    used = sorted(SEPARATORS, key=lambda separator: -opening.count(separator.encode()))
    return [
        Sheet("", partial(delimited_rows, text, separator), separator, b'"' in text)
        for separator in used
    ]


def delimited_rows(text: bytes, separator: str) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error as error:
        raise Refused(
            f"A cell runs on too long, as far as line {reader.line_num:,}. "
            "Look for a quotation mark that is never closed."
        ) from error
