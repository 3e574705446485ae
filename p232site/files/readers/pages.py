"""The pages of each kind of file. Only the child process in `child.py` may run this."""

import email
import email.policy
import html
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from email.message import Message
from itertools import islice
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, NamedTuple
from zipfile import ZipFile

from p232site.core.errors import Refused
from p232site.files.readers import limits
from p232site.files.tables.delimited import as_utf8, delimited_sheets
from p232site.files.tables.unpacking import visible_sheets

if TYPE_CHECKING:
    from PIL.Image import Image

DAMAGED = "It is damaged, or too large to open here."

# What an operating system adds to a ZIP archive unasked.
CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.DS_Store$|Thumbs\.db$|desktop\.ini$)")

_UNSEEN_HTML = re.compile(r"<(script|style|head)\b.*?</\1\s*>|<!--.*?-->", re.I | re.S)
_HTML_LINE_END = re.compile(r"<(br|/p|/div|/tr|/li|/h\d)\b[^>]*>", re.I)


class Page(NamedTuple):
    """One page. A table's text has a tab between cells, and a note's says what is not shown."""

    kind: str  # picture, table, text or note
    text: str
    label: str = ""
    picture: bytes = b""  # WebP, encoded here from pixels alone


def pages_of(name: str, content: bytes, depth: int = 1) -> Iterator[Page]:
    """Yield the file's pages, or raise `Refused` saying why it cannot be shown."""
    ending = ending_of(name)
    if ending in _CONTAINERS and depth < limits.NESTING:
        return _CONTAINERS[ending](content, depth)
    if ending in _READERS:
        return _READERS[ending](content)
    if ending in _CONTAINERS:
        raise Refused("It is packed inside too many other files.")
    raise Refused(f"Files of this kind{ending and f' (.{ending})'} cannot be shown here.")


def ending_of(name: str) -> str:
    return PurePosixPath(name).suffix.lower().removeprefix(".")


def _pdf(content: bytes) -> Iterator[Page]:
    import pypdfium2

    try:
        document = pypdfium2.PdfDocument(content)
    except pypdfium2.PdfiumError as error:
        locked = "password" in str(error).lower()
        raise Refused("It is protected by a password." if locked else DAMAGED) from error
    with closing(document):
        document.init_forms()  # or a filled-in form would look blank
        for page in document:
            with closing(page):
                width, height = page.get_size()
                image = page.render(min(limits.WIDTH / width, limits.HEIGHT / height)).to_pil()
                text = page.get_textpage().get_text_bounded()
                yield Page("picture", text[: limits.CHARACTERS_READ_FROM_A_PAGE], "", _webp(image))


def _picture(content: bytes) -> Iterator[Page]:
    from PIL import Image, ImageOps, ImageSequence

    Image.MAX_IMAGE_PIXELS = None  # each frame is checked below, before it is decoded
    picture = Image.open(io.BytesIO(content), formats=["PNG", "JPEG", "GIF", "TIFF"])
    # A TIFF's frames are pages, but any other picture's are an animation.
    for frame in ImageSequence.Iterator(picture) if picture.format == "TIFF" else [picture]:
        if frame.width * frame.height > limits.PIXELS_READ:
            raise Refused(f"It has more than {limits.PIXELS_READ // 10**6} million pixels.")
        frame.draft(None, (limits.WIDTH, limits.WIDTH))
        upright = ImageOps.exif_transpose(frame)
        if upright.mode.startswith("I;16"):  # converting would clip it to white
            upright = upright.convert("I").point(lambda level: level / 256)
        small = upright.convert("RGBA" if upright.has_transparency_data else "RGB")
        small.thumbnail((limits.WIDTH, limits.HEIGHT))
        paper = Image.new("RGB", small.size, "white")
        paper.paste(small, mask=small if small.mode == "RGBA" else None)
        yield Page("picture", "", "", _webp(paper))


def _webp(image: "Image") -> bytes:
    image.save(encoded := io.BytesIO(), "WEBP", quality=80, method=0)
    return encoded.getvalue()


def _workbook(content: bytes) -> Iterator[Page]:
    for name, rows in visible_sheets(content):
        yield from _table(rows, name)


def _delimited(content: bytes) -> Iterator[Page]:
    """Split it by the separator that gives the most of its first rows the same several cells."""

    def evenness(rows: Iterator[Sequence[str]]) -> int:
        try:
            widths = [len(row) for row in islice(rows, 50) if len(row) > 1]
        except Refused:
            return 0
        return max(map(widths.count, widths), default=0)

    return _table(max(delimited_sheets(as_utf8(content)), key=lambda s: evenness(s.rows())).rows())


def _table(rows: Iterable[Sequence[str]], sheet: str = "") -> Iterator[Page]:
    rows, first = iter(rows), 1
    while some := list(islice(rows, limits.ROWS_ON_A_PAGE)):
        parts = [sheet, f"rows {first:,} to {first + len(some) - 1:,}"]
        if any(cell for row in some for cell in row[limits.COLUMNS :]):
            parts.append(f"first {limits.COLUMNS} columns only")
        lines = ["\t".join(map(_cell, row[: limits.COLUMNS])).rstrip("\t") for row in some]
        if any(lines):
            yield Page("table", "\n".join(lines), ", ".join(filter(None, parts)))
        first += len(some)


def _cell(text: str) -> str:
    text = " ".join(text.split()).removesuffix(" 00:00:00")
    most = limits.CHARACTERS_IN_A_CELL
    return f"{text[:most]}…" if len(text) > most else text


def _plain(content: bytes) -> Iterator[Page]:
    return _text(as_utf8(content).decode())


def _text(text: str) -> Iterator[Page]:
    """Break it into pages, at the end of a line if possible, so that no number is cut in two."""
    text, start = text.strip(), 0
    while start < len(text):
        end = start + limits.CHARACTERS_ON_A_PAGE
        if end < len(text):
            breaks = (text.rfind(gap, (start + end) // 2, end) + 1 for gap in "\n ,")
            end = next(filter(None, breaks), end)
        yield Page("text", text[start:end])
        start = end


def _word_processed(content: bytes) -> Iterator[Page]:
    """Give the words of a Word or OpenDocument file, a paragraph to a line."""
    with ZipFile(io.BytesIO(content)) as package:
        is_word = "word/document.xml" in package.namelist()
        markup = package.read("word/document.xml" if is_word else "content.xml").decode()
    hidden = r"<(w:delText|w:instrText|text:tracked-changes|wp:posOffset)\b[^>]*(?<!/)>.*?</\1>"
    markup = re.sub(hidden, "", markup, flags=re.S)
    markup = re.sub(r"</(w:p|text:p|text:h)>|<(w:br|text:line-break)\b[^>]*>", "\n", markup)
    markup = re.sub(r"<(w:tab|text:tab|text:s)\b[^>]*>", "\t", markup)
    for page in _text(html.unescape(re.sub(r"<[^<>]*>", "", markup))):
        yield page._replace(label="words only, without layout or pictures")


def _email(content: bytes, depth: int) -> Iterator[Page]:
    message = email.message_from_bytes(content, policy=email.policy.default)
    names = ("From", "To", "Cc", "Date", "Subject")
    lines = [f"{name}: {message[name]}" for name in names if message[name]]
    if body := message.get_body(("plain", "html")):
        try:
            words = body.get_content()
        except LookupError:  # it names a character set that does not exist
            words = as_utf8(_payload(body)).decode()
        if body.get_content_subtype() == "html":
            words = _HTML_LINE_END.sub("\n", _UNSEEN_HTML.sub("", words))
            words = re.sub(r"</t[dh]\s*>", "\t", words, flags=re.I)
            words = html.unescape(re.sub(r"<[^<>]*>", "", words))
        lines += ["", words]
    yield from _text("\n".join(lines))
    for part in message.walk():
        if part is message or part is body or part.is_multipart():
            continue
        is_forwarded_text = part.get_content_type() == "text/plain"
        if name := part.get_filename() or (is_forwarded_text and "enclosed.txt"):
            yield from _enclosed(name, _payload(part), depth)


def _payload(part: Message) -> bytes:
    content = part.get_payload(decode=True)
    return content if isinstance(content, bytes) else b""


def _archive(content: bytes, depth: int) -> Iterator[Page]:
    with ZipFile(io.BytesIO(content)) as archive:
        for entry in archive.infolist():
            if not (entry.is_dir() or CLUTTER.search(entry.filename)):
                yield from _enclosed(entry.filename, archive.read(entry), depth)


def _enclosed(name: str, content: bytes, depth: int) -> Iterator[Page]:
    """Yield an enclosed file's pages. If it cannot be shown, a note says so and the rest go on."""
    try:
        for page in pages_of(name, content, depth + 1):
            yield page._replace(label=", ".join(filter(None, [name, page.label])))
    except Exception as error:
        yield Page("note", str(error) if isinstance(error, Refused) else DAMAGED, name)


_PICTURES = ["png", "jpg", "jpeg", "gif", "tif", "tiff"]
_WORKBOOKS = ["xlsx", "xlsm", "xlsb", "xls", "ods"]
_CONTAINERS = {"eml": _email, "zip": _archive}
_READERS: dict[str, Callable[[bytes], Iterator[Page]]] = {
    "pdf": _pdf,
    **dict.fromkeys(_PICTURES, _picture),
    **dict.fromkeys(_WORKBOOKS, _workbook),
    **dict.fromkeys(["csv", "tsv"], _delimited),
    **dict.fromkeys(["txt", "log", "json", "xml"], _plain),
    **dict.fromkeys(["docx", "docm", "odt"], _word_processed),
}

# The slow imports that each kind needs, for the child to make once for a whole batch.
LIBRARIES = {
    "pdf": ["pypdfium2", "PIL.Image", "PIL.WebPImagePlugin"],
    **{ending: ["PIL.Image", "PIL.WebPImagePlugin"] for ending in _PICTURES},
}
