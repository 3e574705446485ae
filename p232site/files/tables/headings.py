"""Finding the row of headings, and which of them is which column."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

from p232site.core.errors import Refused
from p232site.files.tables import limits
from p232site.files.tables.cells import quoted
from p232site.files.tables.columns import DATE, NUMBER, PERIOD, START, Column
from p232site.files.tables.documents import Document
from p232site.files.tables.matching import heading_key, heading_problem, keys_of, match
from p232site.files.tables.qualifiers import Qualifiers, names_in, qualifiers_in
from p232site.files.tables.sheets import Sheet

__all__ = [
    "Headings",
    "find_headings",
    "has_table",
    "heading_key",
    "names_needed",
    "nearest_headings",
    "too_far_down",
]

_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d")
_ROWS_SEARCHED_FOR_A_MESSAGE = 5000


@dataclass(frozen=True)
class Headings:
    sheet: Sheet
    row: int
    cells: Sequence[str]
    matches: dict[Column, list[int]]
    missing: list[Column]
    qualifiers: dict[Column, Qualifiers] = field(default_factory=dict)
    has_row_of_units: bool = False

    @property
    def positions(self) -> dict[Column, int]:
        return {column: found[0] for column, found in self.matches.items()}

    @property
    def unnamed(self) -> list[int]:
        """The positions whose heading matched no column."""
        named = {at for column, at in self.positions.items() if column.position is None}
        return [at for at in range(len(self.cells)) if at not in named]

    def of(self, column: Column) -> str:
        return self.at(self.matches[column][0])

    def at(self, position: int) -> str:
        return " ".join(self.cells[position].split()) or "(no heading)"

    def rows_below(self) -> Iterator[Sequence[str]]:
        return islice(self.sheet.rows(), self.row - self.sheet.first_row + 1, None)


def has_table(document: Document, columns: Sequence[Column]) -> bool:
    return any(not found.missing for found in _best_of_each_sheet(document, columns))


def find_headings(document: Document, columns: Sequence[Column]) -> Headings:
    candidates = list(_best_of_each_sheet(document, columns))
    complete = [found for found in candidates if not found.missing]
    if not complete:
        raise Refused(too_far_down(document, columns) or _what_is_missing(candidates, columns))
    if len(names := {found.sheet.name: None for found in complete}) > 1:
        sheets = " and ".join(map(quoted, names))
        raise Refused(f"The sheets {sheets} each hold such a table. Keep only the one to be read.")
    headings = _with_row_of_units(max(complete, key=_match_score))
    headings = _with_columns_known_by_their_cells(headings, columns)
    if problems := list(_problems(headings)):
        raise Refused(*problems)
    return headings


def nearest_headings(document: Document, columns: Sequence[Column]) -> Headings | None:
    """Return the row that comes nearest to being these columns' headings, if any names one."""
    return max(_best_of_each_sheet(document, columns), key=_match_score, default=None)


def names_needed(columns: Sequence[Column]) -> list[str]:
    spelt_out = (
        c for wanted in columns for c in ([DATE, NUMBER] if wanted is PERIOD else [wanted])
    )
    return [column.name for column in spelt_out if column.required]


def too_far_down(document: Document, columns: Sequence[Column]) -> str:
    """Return a message if the headings lie below the rows that are searched, or else ""."""
    wanted = _keys_wanted(columns)
    for sheet in document.sheets:
        with suppress(Refused):
            for row, cells in enumerate(islice(sheet.rows(), _ROWS_SEARCHED_FOR_A_MESSAGE), 1):
                if len(wanted.intersection(map(heading_key, cells[: limits.COLUMNS]))) > 1:
                    if row <= limits.TITLE_ROWS:
                        return ""
                    return (
                        f"Its headings seem to be on row {row:,}, and must be within the first "
                        f"{limits.TITLE_ROWS}. Delete the rows above them."
                    )
    return ""


def _keys_wanted(columns: Sequence[Column]) -> set[str]:
    spelt_out = [*columns, *([DATE, NUMBER, START] if PERIOD in columns else [])]
    return {key for column in spelt_out for key in keys_of(column)}


def _best_of_each_sheet(document: Document, columns: Sequence[Column]) -> Iterator[Headings]:
    wanted = _keys_wanted(columns)
    for sheet in document.sheets:
        best = None
        try:
            for row, cells in enumerate(islice(sheet.rows(), limits.TITLE_ROWS), sheet.first_row):
                if any(not wanted.isdisjoint(names_in(cell)) for cell in cells[: limits.COLUMNS]):
                    found = _match(sheet, row, cells, columns)
                    best = found if best is None else max(best, found, key=_match_score)
                if best and not best.missing and row >= best.row + 2:
                    break
        except Refused:
            pass  # The separator may be wrong. A real fault is raised again when rows are read.
        if best:
            yield best


def _match_score(found: Headings) -> tuple[int, int]:
    return -len(found.missing), len(found.cells) - len(found.unnamed)


def _match(sheet: Sheet, row: int, cells: Sequence[str], columns: Sequence[Column]) -> Headings:
    matches: dict[Column, list[int]] = {}
    qualifiers: dict[Column, Qualifiers] = {}
    places: dict[str, list[int]] = {}
    for at, cell in enumerate(cells[: limits.COLUMNS]):
        for key in names_in(cell):
            places.setdefault(key, []).append(at)

    def find(column: Column) -> bool:
        if column.position is not None:
            return False
        free = {at for key in ["", *keys_of(column)] for at in places.get(key, [])}
        free -= {found[0] for found in matches.values()}
        fits = {at: fit for at in sorted(free) if (fit := match(column, cells[at]))}
        if fits:
            best = min(fit.rank for fit in fits.values())
            matches[column] = [at for at, fit in fits.items() if fit.rank == best]
            qualifiers[column] = fits[matches[column][0]].qualifiers
        return bool(fits)

    missing = [c for c in columns if c is not PERIOD and not find(c) and c.required]
    if PERIOD in columns:
        dated = find(DATE)
        if not ((dated and find(NUMBER)) or find(START) or dated):
            if not missing and _has_index_of_times(sheet, row, cells):
                matches[START] = [0]
            else:
                missing += [DATE] if find(NUMBER) else [DATE, NUMBER]
    placed = (c for c in columns if c.position is not None and c.position < len(cells))
    matches |= {column: [column.position or 0] for column in placed}
    return Headings(sheet, row, cells, matches, missing, qualifiers)


def _with_row_of_units(headings: Headings) -> Headings:
    """Return the headings with the units from the row below them, if that row holds units."""
    below = next(headings.rows_below(), [])
    said = [qualifiers_in(cell) for cell in below[: limits.COLUMNS]]
    has_figures = any(re.fullmatch(r"[\d\W]*\d[\d\W]*", cell) for cell in below)
    if has_figures or any(each.unknown for each in said) or set(said) <= {Qualifiers()}:
        return headings
    qualifiers = {
        column: headings.qualifiers.get(column, Qualifiers()) | said[at]
        for column, at in headings.positions.items()
        if at < len(said)
    }
    return replace(headings, qualifiers=headings.qualifiers | qualifiers, has_row_of_units=True)


def _with_columns_known_by_their_cells(headings: Headings, columns: Sequence[Column]) -> Headings:
    for column in (c for c in columns if c.known_by and c not in headings.matches):
        opening = list(islice(headings.rows_below(), limits.TITLE_ROWS))
        for at in headings.unnamed:
            words = {row[at].strip().lower() for row in opening if at < len(row)} - {""}
            # One letter, alone in its column, could stand for anything.
            if words <= column.known_by and len("".join(words)) > 1:
                headings = replace(headings, matches=headings.matches | {column: [at]})
                break
    return headings


def _has_index_of_times(sheet: Sheet, row: int, cells: Sequence[str]) -> bool:
    """Whether the first column has times but no heading, as pandas writes its index."""
    if cells[0].strip() not in ("", "Unnamed: 0"):
        return False
    start = row - sheet.first_row + 1  # Two rows are tried, as midnight may be a bare date.
    return any(
        below and _ISO_TIME.match(below[0]) for below in islice(sheet.rows(), start, start + 2)
    )


def _what_is_missing(candidates: list[Headings], columns: Sequence[Column]) -> str:
    if not candidates:
        names = ", ".join(names_needed(columns))
        return f"No row of headings was found. It needs these columns: {names}."
    nearest = max(candidates, key=_match_score)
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
        if fault := heading_problem(column, headings.qualifiers.get(column, Qualifiers())):
            yield f"The column {quoted(headings.of(column))} {fault}"
