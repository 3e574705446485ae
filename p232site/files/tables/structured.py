"""JSON and XML, where each list of records is a sheet named for the place it was found."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from p232site.core.errors import Refused
from p232site.files.tables import limits
from p232site.files.tables.sheets import Sheet, number_text

Record = dict[str, str]

_TOO_MANY = f"It has more than {limits.ROWS:,} records. Split it into smaller files."
_TOO_DEEP = f"It is nested more than {limits.NESTING} levels deep."


def json_sheets(text: bytes) -> list[Sheet]:
    if text.count(b"{") + text.count(b"[") > limits.ROWS + limits.TITLE_ROWS:
        raise Refused(_TOO_MANY)
    try:
        content = json.loads(text, parse_float=number_text, parse_int=str, parse_constant=str)
    except RecursionError as error:
        raise Refused(_TOO_DEEP) from error
    except json.JSONDecodeError as error:
        raise Refused(f"Its JSON is broken or cut short at line {error.lineno:,}.") from error
    return list(_lists_in(content, []))


def _lists_in(value: Any, path: list[str]) -> Iterator[Sheet]:
    if len(path) > limits.NESTING:
        raise Refused(_TOO_DEEP)
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _lists_in(inner, [*path, key])
    elif isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        yield _sheet("/".join(path), value)


def xml_sheets(text: bytes) -> list[Sheet]:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser, ParseError

    if _commonest_element_count(text) > limits.ROWS:
        raise Refused(_TOO_MANY)
    records = _XmlRecords()
    parser = DefusedXMLParser(target=records, forbid_dtd=True)
    try:
        # Already decoded, so the declaration's encoding no longer applies.
        parser.feed(re.sub(rb"\A\s*(<\?xml[^>]*>)?", b"", text))
        parser.close()
    except DefusedXmlException as error:
        raise Refused(
            "It declares a document type or entities, which are never read. "
            "If it is a web page, download the data itself."
        ) from error
    except ParseError as error:
        raise Refused(f"Its XML is broken or cut short at line {error.position[0]:,}.") from error
    return [_sheet(tag, found) for tag, found in records.by_tag.items()]


def _commonest_element_count(text: bytes) -> int:
    """Estimate the records by counting the commonest early tag, 100 times faster than parsing."""
    opening = Counter(re.findall(rb"<[\w:.-]+[\s>/]", text[:65_536]))
    return max((text.count(tag) for tag, _ in opening.most_common(1)), default=0)


class _XmlRecords:
    """An XML parser target that makes records of attributes and leaf children, building no tree."""

    def __init__(self) -> None:
        self.by_tag: dict[str, list[Record]] = {}
        self._open: list[Record] = [{}]
        self._text: list[str] = []

    def start(self, tag: str, attributes: Record) -> None:
        if len(self._open) > limits.NESTING:
            raise Refused(_TOO_DEEP)
        self._open.append(attributes)
        self._text = []

    def data(self, text: str) -> None:
        self._text.append(text)

    def end(self, tag: str) -> None:
        name, text = tag.rpartition("}")[2], "".join(self._text).strip()
        self._text = []
        record = self._open.pop()
        if text or not record:
            self._open[-1][name] = text
        else:
            self.by_tag.setdefault(name, []).append(record)
            if len(self.by_tag[name]) > limits.ROWS or len(self.by_tag) > limits.ROWS:
                raise Refused(_TOO_MANY)


def _sheet(name: str, records: list[dict[str, Any]]) -> Sheet:
    keys = list({key: None for record in records for key in record})
    if len(keys) > limits.COLUMNS:
        raise Refused(f"Its records have more than {limits.COLUMNS} different fields.")

    def rows() -> Iterator[list[str]]:
        yield [_printable(key) for key in keys]
        for record in records:
            yield [_printable(record.get(key)) for key in keys]

    return Sheet(_printable(name), rows, first_row=0)


def _printable(value: object) -> str:
    # JSON can hold a lone surrogate or a NUL, which could not be stored or shown.
    return "" if value is None else str(value).encode(errors="replace").decode().replace("\0", "")
