"""Finding titles and unread columns that would change the meaning of the figures read."""

import re
from collections.abc import Iterator
from itertools import islice

from p232site.files.tables import limits
from p232site.files.tables.body import Body
from p232site.files.tables.cells import Number, quoted
from p232site.files.tables.clocks import LONDON_TIME, clock_for
from p232site.files.tables.columns import NUMBER, START
from p232site.files.tables.headings import Headings, heading_key
from p232site.files.tables.qualifiers import OTHER_UNIT, qualifiers_in

_UNIT_HEADING = re.compile(
    r"(measure|price|volume|quantity|currency|energy)?(units?(ofmeasure(ment)?|name)?|uom)|currency"
)
_ZONE_HEADINGS = ("timezone", "tz")
_TITLE = re.compile(r"\b(?:figures|amounts|costs|volumes|prices|values)(?: are)? in (\S+)", re.I)
_OPPOSITES = [
    {"bid", "offer"},
    {"b", "o"},
    {"import", "export"},
    {"ai", "ae"},
    {"debit", "credit"},
    {"dr", "cr"},
    {"delivering", "offtaking"},
]


def problems(headings: Headings, body: Body) -> Iterator[str]:
    measures = [c.read for c in headings.matches if isinstance(c.read, Number) and c.read.unit]
    if not measures:
        return
    allowed = set[str]().union(*(read.units_allowed for read in measures))
    needed = " or ".join(dict.fromkeys(read.unit for read in measures))
    for unit in _units_in_titles(headings):
        if OTHER_UNIT in qualifiers_in(unit).units:
            yield f"Its title gives figures in {quoted(unit)}. Convert them to {needed}."
    for heading, values in _significant_unread_columns(headings).items():
        column, key = f"The column {quoted(heading)}", heading_key(heading)
        if _UNIT_HEADING.fullmatch(key):
            others = (unit for unit in sorted(values) if _is_another_unit(unit, allowed))
            if other := next(others, None):
                yield f"{column} says {quoted(other)}. Convert its figures to {needed}."
        elif key in _ZONE_HEADINGS:
            if _times_need_a_zone(headings, body) and not all(map(_is_london, values)):
                yield f"{column} is not read. Put the time zone in the heading of the times."
        elif {value.lower() for value in values} in _OPPOSITES and _is_unsigned(body):
            sides = " from ".join(map(quoted, sorted(values)))
            yield f"{column} tells {sides}, but its figures all have one sign. Give them signs."


def _is_another_unit(cell: str, allowed: set[str]) -> bool:
    said = qualifiers_in(cell)
    return not said.unknown and not said.units <= allowed


def _units_in_titles(headings: Headings) -> list[str]:
    above = islice(headings.sheet.rows(), headings.row - headings.sheet.first_row)
    return [unit.rstrip(".,") for row in above for cell in row for unit in _TITLE.findall(cell)]


def _significant_unread_columns(headings: Headings) -> dict[str, set[str]]:
    """Return the distinct values of each unread column that may give a unit, zone or sign."""

    def rows() -> Iterator[list[str]]:
        below = islice(headings.sheet.rows(), headings.row - headings.sheet.first_row + 1, None)
        return (list(row) for row in below if len(row) >= len(headings.cells))

    opening, found = list(islice(rows(), limits.TITLE_ROWS)), dict[int, set[str]]()
    for at, heading in ((at, headings.cells[at]) for at in headings.unnamed):
        key, seen = heading_key(heading), {row[at].strip().lower() for row in opening} - {""}
        is_a_side = seen and any(seen <= pair for pair in _OPPOSITES)
        if is_a_side or _UNIT_HEADING.fullmatch(key) or key in _ZONE_HEADINGS:
            found[at] = set()
    for row in rows() if found else ():
        for at, values in found.items():
            values.add(row[at].strip())
    return {
        headings.cells[at].strip(): each - {"", headings.cells[at]} for at, each in found.items()
    }


def _times_need_a_zone(headings: Headings, body: Body) -> bool:
    if NUMBER in headings.matches or START not in headings.matches:
        return False
    stated = START in headings.qualifiers and headings.qualifiers[START].zones
    return not stated and not all(
        re.search(r"[A-Z]$|[-+]\d\d:?\d\d$", t) for t in body.texts[START]
    )


def _is_london(zone: str) -> bool:
    said = qualifiers_in(zone)
    return not said.unknown and clock_for(said.zones) is LONDON_TIME


def _is_unsigned(body: Body) -> bool:
    """Whether the file has volumes, and each column of them is all positive or all negative."""
    volumes = [
        {bool(re.search("[-−(]", text)) for text in texts if re.search("[1-9]", text)}
        for column, texts in body.texts.items()
        if isinstance(column.read, Number) and column.read.unit == "MWh"
    ]
    return bool(volumes) and all(len(signs) == 1 for signs in volumes)
