"""Opening a file and telling, from its content alone, what kind it is."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Protocol

from p232site.core.errors import Refused
from p232site.files.tables import limits
from p232site.files.tables.delimited import as_utf8, delimited_sheets
from p232site.files.tables.previews import Preview, remarks
from p232site.files.tables.sheets import Sheet
from p232site.files.tables.structured import json_sheets, xml_sheets
from p232site.files.tables.workbooks import SIGNATURES, workbook_sheets

_COMMENT_THEN_JSON = re.compile(
    rb'(?>\s*(?:(?:#|//)[^\n]*|/\*.*?\*/))+\s*(?:\{\s*"|\[\s*\{)', re.DOTALL
)


@dataclass(frozen=True)
class Document:
    name: str
    sheets: list[Sheet]
    previews: list[Preview] = field(default_factory=list)  # of each table read from it so far

    @property
    def remarks(self) -> list[str]:
        """What was assumed or left out in reading its tables."""
        return [line for each in self.previews for line in remarks(each.notes, each.ignored)]


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


Source = Document | str | os.PathLike[str] | bytes | Readable


def open_document(source: Source, *, name: str = "", most_cells: int | None = None) -> Document:
    """Open a path, an upload, an open file or bytes. Error messages call it `name`."""
    if isinstance(source, Document):
        return source
    own_name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    name = name or PurePath(str(own_name or "The file")).name or str(own_name)
    with prefix_errors_with(name):
        sheets = _sheets(_content(source), most_cells)
        if len(sheets) > limits.SHEETS:
            raise Refused(f"It has more than {limits.SHEETS} sheets or lists.")
        return Document(name, sheets)


@contextmanager
def prefix_errors_with(name: str) -> Iterator[None]:
    """Prefix the file's name to each problem of a `Refused` raised in the block."""
    try:
        yield
    except Refused as refusal:
        raise Refused(*(f"{name}: {problem}" for problem in refusal.problems)) from refusal


def _content(source: str | os.PathLike[str] | bytes | Readable) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            with Path(source).open("rb") as file:
                return _content(file)
        content = source if isinstance(source, bytes) else source.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise Refused(f"It could not be opened ({error.strerror}).") from error
    if len(content) > limits.FILE_BYTES:
        most = limits.FILE_BYTES // limits.MEGABYTE
        raise Refused(f"It is larger than {most} MB. Split it into smaller files.")
    return content


def _sheets(content: bytes, most_cells: int | None) -> list[Sheet]:
    if content.startswith(SIGNATURES):
        return workbook_sheets(content, most_cells)
    if content.startswith(b"%PDF"):
        raise Refused("It is a PDF. Use the spreadsheet or CSV file that it was made from.")
    text = as_utf8(content)
    if not text or text.isspace():
        raise Refused("It is empty.")
    if re.match(rb'\s*(\{\s*["}]|\[\s*[\[{\]])', text):
        return json_sheets(text)
    if _COMMENT_THEN_JSON.match(text[:65_536]):
        raise Refused("It has a comment before its JSON, which allows none. Delete the comment.")
    if re.match(rb"\s*<[?!\w]", text):
        return xml_sheets(text)
    return delimited_sheets(text)
