"""Whether an upload is a kind of document we accept, judged by its bytes as well as its name."""

import codecs
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import PurePath, PureWindowsPath
from zipfile import BadZipFile, ZipFile, ZipInfo

from django.core.files.base import File

from p232site.files.documents.names import safe_name
from p232site.files.readers.pages import CLUTTER

ACCEPTED = "PDF, Office, OpenDocument, CSV, text, email, image and sound files, or a ZIP of them"

MOST_IN_AN_ARCHIVE = 1000

MOST_UNPACKED_MB = 500

_UNREADABLE = (
    BadZipFile,
    EOFError,
    NotImplementedError,
    OSError,
    RuntimeError,
    ValueError,
    zlib.error,
)

_HEAD = 64 * 1024

_CONTROL_CHARACTER = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")

_PAGE_OR_SCRIPT = re.compile(
    rb"\s*(#!|(<\?xml[^>]*>\s*)?<(!doctype\s+(html|svg)|html|script|svg)\b)", re.IGNORECASE
)

_OLD_OFFICE = bytes.fromhex("d0cf11e0a1b11ae1")

_OLD_OFFICE_MACROS = "_VBA_PROJECT".encode("utf-16-le")

_NOT_AS_NAMED = "is not what its name says, or is damaged. Open it and save it again."


# A check returns what is wrong with a file, given the file and its first bytes.
_Check = Callable[["File[bytes]", bytes], str | None]


def problem_with_content(file: "File[bytes]") -> str | None:
    """Return a message saying why the file is not accepted, or None if it is."""
    name = safe_name(file.name or "")
    check = _CHECKS.get(_ending(name))
    if check is None:
        return f"{name} is not a kind of file we accept. You can upload {ACCEPTED}."
    file.seek(0)
    problem = check(file, file.read(_HEAD))
    file.seek(0)
    return problem and f"{name} {problem}"


def has_macros(file: "File[bytes]") -> bool:
    """Whether the file has macros. It is still accepted, but those who download it are warned."""
    found = False
    with suppress(*_UNREADABLE):
        file.seek(0)
        if file.read(len(_OLD_OFFICE)) == _OLD_OFFICE:
            # A stream's name starts on a 128-byte boundary, so no chunk of this size splits one.
            found = any(_OLD_OFFICE_MACROS in chunk for chunk in file.chunks(_HEAD))
        elif _ending(file.name or "") == "zip":
            with ZipFile(file) as archive:
                found = not _fault_in_listing(archive) and any(map(has_macros, _files_in(archive)))
        else:
            with ZipFile(file) as package:
                parts = map(str.lower, package.namelist())
                found = any(p.endswith("vbaproject.bin") or p.startswith("basic/") for p in parts)
    file.seek(0)
    return found


def _ending(name: str) -> str:
    return PurePath(name).suffix.lower().removeprefix(".")


def _archive(file: "File[bytes]", head: bytes) -> str | None:
    try:
        with ZipFile(file) as archive:
            if fault := _fault_in_listing(archive):
                return fault
            problem = next(filter(None, map(problem_with_content, _files_in(archive))), None)
            return problem and f"holds a file that we cannot take: {problem}"
    except _UNREADABLE:
        return _NOT_AS_NAMED


def _entries(archive: ZipFile) -> list[ZipInfo]:
    return [e for e in archive.infolist() if not (e.is_dir() or CLUTTER.search(e.filename))]


def _fault_in_listing(archive: ZipFile) -> str | None:
    entries = _entries(archive)
    paths = [PureWindowsPath(entry.filename) for entry in archive.infolist()]
    if not entries:
        return "is an empty archive."
    if len(entries) > MOST_IN_AN_ARCHIVE:
        return f"holds more than {MOST_IN_AN_ARCHIVE:,} files. Split it."
    if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_MB * 2**20:
        return f"unpacks to more than {MOST_UNPACKED_MB} MB. Split it."
    if any(entry.flag_bits & 1 for entry in entries):
        return "has a password. Make it again without one."
    if any(path.anchor or ".." in path.parts for path in paths):
        return "would unpack outside its own folder. Make it again from the files."
    if any(_ending(safe_name(entry.filename)) == "zip" for entry in entries):
        return "holds another archive. Upload that one on its own."
    return None


def _files_in(archive: ZipFile) -> "Iterator[File[bytes]]":
    for entry in _entries(archive):
        with archive.open(entry) as content:
            yield File(content, entry.filename)


def _media_container(file: "File[bytes]", head: bytes) -> str | None:
    """Check for the container format that HEIC photographs and MPEG-4 recordings share."""
    return None if head[4:8] == b"ftyp" else _NOT_AS_NAMED


def _starts_with(*signatures: bytes) -> _Check:
    return lambda file, head: None if head.lstrip().startswith(signatures) else _NOT_AS_NAMED


def _text(file: "File[bytes]", head: bytes) -> str | None:
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        head = head.decode("utf-16", errors="replace").encode()
    head = head.removeprefix(codecs.BOM_UTF8)
    return _NOT_AS_NAMED if _CONTROL_CHARACTER.search(head) or _PAGE_OR_SCRIPT.match(head) else None


def _package_with(part: str) -> _Check:
    """Return a check that an office file, which is a ZIP archive, lists this part."""

    def check(file: "File[bytes]", head: bytes) -> str | None:
        if head.startswith(_OLD_OFFICE):
            return "has a password, or is in an older format. Save it again without one."
        try:
            with ZipFile(file) as package:
                parts = [name.lower() for name in package.namelist()]
        except _UNREADABLE:
            return _NOT_AS_NAMED
        is_as_named = head.startswith(b"PK") and any(name.startswith(part) for name in parts)
        return None if is_as_named else _NOT_AS_NAMED

    return check


_CHECKS: dict[str, _Check] = {
    "pdf": _starts_with(b"%PDF-"),
    "png": _starts_with(b"\x89PNG\r\n\x1a\n"),
    "gif": _starts_with(b"GIF87a", b"GIF89a"),
    "rtf": _starts_with(b"{\\rtf"),
    "zip": _archive,
    "mp3": _starts_with(b"ID3", *(bytes([0xFF, second]) for second in range(0xE2, 0xFC))),
    "wav": _starts_with(b"RIFF"),
    "wma": _starts_with(bytes.fromhex("3026b2758e66cf11")),
    "amr": _starts_with(b"#!AMR"),
    "flac": _starts_with(b"fLaC"),
    **dict.fromkeys(["ogg", "opus"], _starts_with(b"OggS")),
    **dict.fromkeys(["heic", "heif", "m4a", "mp4"], _media_container),
    **dict.fromkeys(["xlsx", "xlsm", "xlsb"], _package_with("xl/")),
    **dict.fromkeys(["docx", "docm"], _package_with("word/")),
    "pptx": _package_with("ppt/"),
    **dict.fromkeys(["jpg", "jpeg"], _starts_with(b"\xff\xd8\xff")),
    **dict.fromkeys(["tif", "tiff"], _starts_with(b"II*\x00", b"MM\x00*")),
    **dict.fromkeys(["ods", "odt"], _package_with("content.xml")),
    **dict.fromkeys(["xls", "doc", "msg"], _starts_with(_OLD_OFFICE)),
    **dict.fromkeys(["csv", "tsv", "txt", "log", "json", "xml", "eml"], _text),
}
