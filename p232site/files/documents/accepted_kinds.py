"""Whether an upload is a kind of document we accept, judged by its bytes as well as its name."""

import codecs
import re
from collections.abc import Callable
from pathlib import PurePath
from zipfile import BadZipFile, ZipFile

from django.core.files.base import File

from p232site.files.documents.names import safe_name

ACCEPTED = "PDF, Excel, Word, PowerPoint, OpenDocument, CSV, text, email and image files"

_HEAD = 64 * 1024

_CONTROL_CHARACTER = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")

_PAGE_OR_SCRIPT = re.compile(
    rb"\s*(#!|(<\?xml[^>]*>\s*)?<(!doctype\s+(html|svg)|html|script|svg)\b)", re.IGNORECASE
)

_OLD_OFFICE = bytes.fromhex("d0cf11e0a1b11ae1")

_OLD_OFFICE_MACROS = "_VBA_PROJECT".encode("utf-16-le")

_NOT_AS_NAMED = "is not what its name says, or is damaged. Open it and save it again."

_HAS_MACROS = "contains macros. Save a copy without them, or as a PDF."

# Says what is wrong with a file, given the file and its first bytes.
_Check = Callable[["File[bytes]", bytes], str | None]


def problem_with_content(file: "File[bytes]") -> str | None:
    """A sentence for whoever sent the file, or None if it may be kept."""
    name = safe_name(file.name or "")
    check = _CHECKS.get(PurePath(name).suffix.lower().removeprefix("."))
    if check is None:
        return f"{name} is not a kind of file we accept. You can upload {ACCEPTED}."
    file.seek(0)
    problem = check(file, file.read(_HEAD))
    file.seek(0)
    return problem and f"{name} {problem}"


def _starts_with(*signatures: bytes) -> _Check:
    return lambda file, head: None if head.lstrip().startswith(signatures) else _NOT_AS_NAMED


def _text(file: "File[bytes]", head: bytes) -> str | None:
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        head = head.decode("utf-16", errors="replace").encode()
    head = head.removeprefix(codecs.BOM_UTF8)
    return _NOT_AS_NAMED if _CONTROL_CHARACTER.search(head) or _PAGE_OR_SCRIPT.match(head) else None


def _package_with(part: str) -> _Check:
    """Today's office formats are ZIP archives. Only the list of parts is read."""

    def check(file: "File[bytes]", head: bytes) -> str | None:
        if head.startswith(_OLD_OFFICE):
            return "has a password, or is in an older format. Save it again without one."
        try:
            with ZipFile(file) as package:
                parts = [name.lower() for name in package.namelist()]
        except (BadZipFile, NotImplementedError, OSError, ValueError):
            return _NOT_AS_NAMED
        if any(name.endswith("vbaproject.bin") or name.startswith("basic/") for name in parts):
            return _HAS_MACROS
        is_as_named = head.startswith(b"PK") and any(name.startswith(part) for name in parts)
        return None if is_as_named else _NOT_AS_NAMED

    return check


def _old_office(file: "File[bytes]", head: bytes) -> str | None:
    if not head.startswith(_OLD_OFFICE):
        return _NOT_AS_NAMED
    # A stream's name starts on a 128-byte boundary, so no chunk of this size splits one.
    return _HAS_MACROS if any(_OLD_OFFICE_MACROS in chunk for chunk in file.chunks(_HEAD)) else None


_CHECKS: dict[str, _Check] = {
    "pdf": _starts_with(b"%PDF-"),
    "png": _starts_with(b"\x89PNG\r\n\x1a\n"),
    "gif": _starts_with(b"GIF87a", b"GIF89a"),
    "xlsx": _package_with("xl/"),
    "docx": _package_with("word/"),
    "pptx": _package_with("ppt/"),
    **dict.fromkeys(["jpg", "jpeg"], _starts_with(b"\xff\xd8\xff")),
    **dict.fromkeys(["tif", "tiff"], _starts_with(b"II*\x00", b"MM\x00*")),
    **dict.fromkeys(["ods", "odt"], _package_with("content.xml")),
    **dict.fromkeys(["xls", "doc", "msg"], _old_office),
    **dict.fromkeys(["csv", "tsv", "txt", "log", "json", "xml", "eml"], _text),
}
