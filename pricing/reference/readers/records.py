"""BM Reports' flat files: tagged records with no headings, then FTR and their count."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from p232site.core.errors import Refused
from p232site.files.tables import Document, Sheet, cells
from pricing.reference.readers.reading import opening_rows


def sheet_of_records(document: Document, *opening: str) -> Sheet | None:
    """Return the sheet that has a row starting with the `opening` cells near its top."""
    for sheet in document.sheets:
        if any(row[: len(opening)] == list(opening) and row[1:] for row in opening_rows(sheet)):
            return sheet
    return None


def counted_records(
    name: str,
    sheet: Sheet,
    tag: str,
    headings: Sequence[str],
    tidy: Callable[[Sequence[str]], Sequence[str]] = list,
) -> Document:
    """Check the FTR count, and return the records with `tag` as a table with their row numbers."""
    _check_count(name, sheet, tag)
    starts_with_data = _tag(next(sheet.rows())) == tag

    def rows() -> Iterator[Sequence[str]]:
        yield ["", *headings]
        for number, row in enumerate(sheet.rows()):
            if number or starts_with_data:
                yield tidy(row[: len(headings) + 1]) if _tag(row) == tag else []

    return Document(name, [replace(sheet, rows=rows, first_row=0 if starts_with_data else 1)])


def _tag(row: Sequence[str]) -> str:
    return row[0].strip().upper() if row else ""


def _check_count(name: str, sheet: Sheet, wanted: str) -> None:
    counts, closed = Counter[str](), False
    for number, row in enumerate(sheet.rows(), 1):
        tag, stated = _tag(row), [*row, "", ""][1].strip().upper()
        if tag == "FTR":
            if stated.removesuffix(".0") not in (str(counts[wanted]), str(counts.total())):
                raise Refused(
                    f"{name}, row {number}: FTR counts {cells.quoted(stated)} records, "
                    f"but there are {counts.total():,}. Download the file again."
                )
            counts, closed = Counter(), True
        elif tag == "HDR":
            counts.clear()
        elif tag.isalpha() and stated:
            counts[tag] += 1
            closed = closed and tag != wanted
    if not closed:
        raise Refused(f"{name}: It has no FTR row at its end, so it may have been cut short.")
