"""A summary of how a table was read, to show the user before it is loaded."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import islice

from p232site.core.london import format_date, format_moment
from p232site.files.tables.cells import quoted
from p232site.files.tables.columns import PERIOD, Column
from p232site.files.tables.delimited import SEPARATOR_NOTES
from p232site.files.tables.table import Table

_ROWS_SHOWN = 5
_LONGEST_TEXT = 80


@dataclass(frozen=True)
class Preview:
    headings: dict[str, str]
    absent: list[str]  # columns that may be left out, and were
    ignored: list[str]
    notes: list[str]
    row_count: int
    names: list[str]
    first_rows: list[list[str]]  # each a row's number, then its values under `names`


def preview_of(table: Table, columns: Sequence[Column]) -> Preview:
    found = {at: c for at, c in enumerate(columns) if c is PERIOD or c.name in table.headings}
    return Preview(
        headings=table.headings,
        absent=[c.name for at, c in enumerate(columns) if at not in found and c.position is None],
        ignored=table.ignored,
        notes=table.notes,
        row_count=len(table),
        names=[column.name for column in found.values()],
        first_rows=[
            [str(row), *(_shown(values[at]) for at in found)]
            for row, *values in islice(table, _ROWS_SHOWN)
        ],
    )


def remarks(notes: Sequence[str], ignored: Sequence[str]) -> list[str]:
    """Return what a reader must be told of a file that was read with no preview.

    That is what was assumed or left out. A column may be unused only because of a wrong heading.
    """
    said = [note for note in dict.fromkeys(notes) if note not in SEPARATOR_NOTES.values()]
    return [*said, f"Columns not used: {', '.join(map(quoted, ignored))}."] if ignored else said


def _shown(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "Yes" if value else "No"
        case datetime():
            return format_moment(value)
        case date():
            return format_date(value)
        case Decimal():
            return f"{value:,f}".rstrip("0").rstrip(".") if value % 1 else f"{int(value):,}"
    text = str(value)
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"
