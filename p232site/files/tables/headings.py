"""Finding the row of headings, and which of them is which column."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice

from p232site.core.errors import Refused
from p232site.files.tables import limits
from p232site.files.tables.cells import Number, quoted
from p232site.files.tables.columns import DATE, NUMBER, PERIOD, START, Column
from p232site.files.tables.documents import Document
from p232site.files.tables.sheets import Sheet

_UNITS = re.compile(r"(?<=.)(in)?(gbp|pounds|eur)?(per)?([kmg]wh?|percent|pct|utc|gmt|local)?$")
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d")
_BRACKETED = re.compile(r"[(\[].*")
_OTHER_UNIT = re.compile(
    r"(?<![a-z])([kgt]wh?|pence|p(?= ?/)|eur|euros?|usd|thousands?|millions?)(?![a-z])"
    r"|[€$]|(£|gbp) ?([km](?![a-z])|['’]?000)"
)


@dataclass(frozen=True)
class Headings:
    sheet: Sheet
    row: int
    cells: Sequence[str]
    matches: dict[Column, list[int]]
    missing: list[Column]

    @property
    def positions(self) -> dict[Column, int]:
        return {column: found[0] for column, found in self.matches.items()}

    def of(self, column: Column) -> str:
        return " ".join(self.cells[self.matches[column][0]].split()) or "(no heading)"


def has_table(document: Document, columns: Sequence[Column]) -> bool:
    return any(not found.missing for found in _best_of_each_sheet(document, columns))


def find_headings(document: Document, columns: Sequence[Column]) -> Headings:
    candidates = list(_best_of_each_sheet(document, columns))
    complete = [found for found in candidates if not found.missing]
    if not complete:
        raise Refused(_what_is_missing(candidates, columns))
    if len(names := {found.sheet.name: None for found in complete}) > 1:
        sheets = " and ".join(map(quoted, names))
        raise Refused(f"The sheets {sheets} each hold such a table. Keep only the one to be read.")
    headings = max(complete, key=lambda found: len(found.matches))
    if problems := list(_problems(headings)):
        raise Refused(*problems)
    return headings


def _best_of_each_sheet(document: Document, columns: Sequence[Column]) -> Iterator[Headings]:
    spelt_out = [*columns, *([DATE, NUMBER, START] if PERIOD in columns else [])]
    wanted = {heading_key(name) for column in spelt_out for name in column.names}
    for sheet in document.sheets:
        best = None
        try:
            for row, cells in enumerate(islice(sheet.rows(), limits.TITLE_ROWS), sheet.first_row):
                if not wanted.isdisjoint(chain.from_iterable(map(_keys, cells[: limits.COLUMNS]))):
                    found = _match(sheet, row, cells, columns)
                    best = found if best is None else max(best, found, key=_merit)
                if best and not best.missing and row >= best.row + 2:
                    break
        except Refused:
            pass  # read with the wrong separator; under the right one it is raised again
        if best:
            yield best


def _merit(found: Headings) -> tuple[int, int]:
    return -len(found.missing), len(found.matches)


def _match(sheet: Sheet, row: int, cells: Sequence[str], columns: Sequence[Column]) -> Headings:
    exact: dict[str, list[int]] = {}
    loose: dict[str, list[int]] = {}
    for position, cell in enumerate(cells[: limits.COLUMNS]):
        for found, key in zip((exact, loose), _keys(cell), strict=True):
            found.setdefault(key, []).append(position)
    matches: dict[Column, list[int]] = {}

    def find(column: Column) -> bool:
        taken = {found[0] for found in matches.values()}
        for key in map(heading_key, column.names):
            if free := [at for at in exact.get(key) or loose.get(key, []) if at not in taken]:
                matches[column] = free
                return True
        return False

    missing = [c for c in columns if c is not PERIOD and not find(c) and c.required]
    if PERIOD in columns:
        dated = find(DATE)
        if not ((dated and find(NUMBER)) or find(START) or dated):
            if not missing and _has_index_of_times(sheet, row, cells):
                matches[START] = [0]
            else:
                missing += [DATE] if find(NUMBER) else [DATE, NUMBER]
    return Headings(sheet, row, cells, matches, missing)


def _has_index_of_times(sheet: Sheet, row: int, cells: Sequence[str]) -> bool:
    """pandas writes its index first, with no heading. A workbook gives midnight as a bare date."""
    if cells[0].strip() not in ("", "Unnamed: 0"):
        return False
    start = row - sheet.first_row + 1
    return any(
        below and _ISO_TIME.match(below[0]) for below in islice(sheet.rows(), start, start + 2)
    )


def _keys(cell: str) -> tuple[str, str]:
    """With what it has in brackets, and without."""
    return heading_key(cell[:200]), heading_key(_BRACKETED.sub("", cell[:200]))


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    return _UNITS.sub("", re.sub(r"[^a-z0-9]", "", heading.lower()), count=1)


def _what_is_missing(candidates: list[Headings], columns: Sequence[Column]) -> str:
    if not candidates:
        expanded = [
            c for wanted in columns for c in ([DATE, NUMBER] if wanted is PERIOD else [wanted])
        ]
        names = ", ".join(column.name for column in expanded if column.required)
        return f"No row of headings was found. It needs these columns: {names}."
    nearest = max(candidates, key=_merit)
    names = " or ".join(quoted(column.name) for column in nearest.missing)
    seen = ", ".join(quoted(cell.strip()) for cell in nearest.cells[:20] if cell.strip())
    return f"It has no column for {names}. Its headings are {seen}."


def _problems(headings: Headings) -> Iterator[str]:
    if len(headings.cells) > limits.COLUMNS:
        yield f"It has more than {limits.COLUMNS} columns."
    for column, found in headings.matches.items():
        if len(found) > 1 and column is not START:
            both = " and ".join(str(position + 1) for position in found[:2])
            yield f"Columns {both} could each be {quoted(column.name)}. Remove or rename one."
        if isinstance(column.read, Number) and (unit := column.read.unit):
            heading = headings.of(column)
            confusable = {"MWh": r"mw(?![a-z/]| h)", "MW": "mwh"}.get(unit, "(?!)")
            if _OTHER_UNIT.search(heading.lower()) or re.search(confusable, heading.lower()):
                yield f"The column {quoted(heading)} must be in {unit}. Convert it and its heading."
