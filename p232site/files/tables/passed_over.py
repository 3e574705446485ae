"""Finding titles and unread columns that would change the meaning of the figures read."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from p232site.core.london import LONDON
from p232site.files.tables import cells
from p232site.files.tables.body import Body
from p232site.files.tables.cells import Number, quoted
from p232site.files.tables.clocks import LONDON_TIME, UTC_TIME, clock_for, gives_its_zone
from p232site.files.tables.columns import DATE, NUMBER, PERIOD, START, Column
from p232site.files.tables.flags import Flag, flags_in, words_of
from p232site.files.tables.headings import Headings, heading_key
from p232site.files.tables.qualifiers import OTHER_UNIT, qualifiers_in
from p232site.files.tables.signs import apply_sign_flags

_UNIT_HEADING = re.compile(
    r"(measure|price|volume|quantity|currency|energy)?(units?(ofmeasure(ment)?|name)?|uom)|currency"
)
_SCALE_HEADING = re.compile(r"(unit ?)?(multiplier|scal(e|ing)( ?factor)?)")
_ZONE_HEADINGS = ("timezone", "tz", "utcoffset")
_ZONE = re.compile(r"utc.*|gmt.*|[ce]es?t|[ecmp][sd]t|europe/\w+", re.IGNORECASE)
_TITLE = re.compile(r"\b(?:figures|amounts|costs|volumes|prices|values)(?: are)? in (\S+)", re.I)
_DOES_NOT_COUNT = (
    "cancell?ed|withdrawn|deleted|void(ed)?|super[sc]eded|rejected|revoked|reversed|excluded?"
    "|duplicate|invalid|inactive|forecast|ignored?|do not (use|count|claim)"
    "|not (active|valid|included?|accepted|claim)"
)
_STATUS_HEADING = re.compile(r"\b(status|state)$")
_BEFORE_A_REMARK = re.compile(r"\s[-–—]\s|[:;,(]")
_UNIT_OF = re.compile(r"(.+) (units?|uom|currency|ccy)")
_FUELS = {"fuel", "gas", "oil", "coal"}


def review_unread_columns(body: Body, columns: Sequence[Column]) -> None:
    """Obey each unread column that changes the table's meaning, or add a problem that names it."""
    # A list of names, such as a register, has no figures for a flag to change.
    if not any(c is PERIOD or (c.required and _is_figure_or_time(c)) for c in columns):
        return
    apply_sign_flags(body, columns)
    for flag in flags_in(body):
        _refuse_rows_that_do_not_count(flag, body, columns)
        for problem in _stand_ins(flag, body, columns):
            body.table.add_problem(None, problem)
        if problem := _zone_problem(flag, body, columns):
            body.table.add_problem(None, problem)


def _is_figure_or_time(column: Column) -> bool:
    return isinstance(column.read, Number) or column.read in (cells.moment, cells.utc_moment)


def _refuse_rows_that_do_not_count(flag: Flag, body: Body, columns: Sequence[Column]) -> None:
    marked = flag.cells_saying(_DOES_NOT_COUNT)
    if _STATUS_HEADING.search(flag.name):
        openings = {cell: _BEFORE_A_REMARK.split(cell)[0].strip() for cell in flag.words}
        marked += [c for c, words in openings.items() if re.fullmatch(_DOES_NOT_COUNT, words, re.I)]
    if marked:
        for (row, *values), cell in zip(body.table, body.read_again(flag.position), strict=True):
            if cell in marked and _has_more_than(flag.words[cell], columns, values):
                body.table.add_problem(
                    row,
                    f"{flag} says {quoted(cell.strip())}. Remove the row if it does not count, "
                    "or the column if it does.",
                )


def _has_more_than(status: str, columns: Sequence[Column], values: Sequence[object]) -> bool:
    """Whether a row has more than its status allows: one marked Forecast may hold a forecast."""
    figures = {
        c.name: v for c, v in zip(columns, values, strict=True) if isinstance(c.read, Number)
    }
    given = [name for name, figure in figures.items() if figure is not None]
    return not given or any(status not in words_of(name) for name in given)


def _stand_ins(flag: Flag, body: Body, columns: Sequence[Column]) -> Iterator[str]:
    """Yield a problem if the flag holds the words of an optional column that was not found."""
    for column in (each for each in columns if each.known_by and each not in body.texts):
        words = "|".join(word for word in column.known_by if len(word) > 1)
        if said := flag.cells_saying(f"(not )?({words})"):
            yield (
                f"{flag} says {quoted(said[0].strip())}, but is not read. Head it "
                f"{quoted(column.name)} or, if it has no bearing, remove it."
            )


def problems(headings: Headings, body: Body) -> Iterator[str]:
    """Yield a problem for each title or unread column that gives the figures another unit."""
    measures = [c.read for c in headings.matches if isinstance(c.read, Number) and c.read.unit]
    if not measures:
        return
    allowed = set[str]().union(*(read.units_allowed for read in measures))
    needed = " or ".join(dict.fromkeys(read.unit for read in measures))
    for unit in _units_in_titles(headings):
        if OTHER_UNIT in qualifiers_in(unit).units:
            yield f"Its title gives figures in {quoted(unit)}. Convert them to {needed}."
    for flag in flags_in(body):
        if other := next(_other_units(flag, headings, allowed), None):
            yield (
                f"{flag} says {quoted(other)}. Convert its figures to {needed}. If it has no "
                "bearing, remove it."
            )


def _other_units(flag: Flag, headings: Headings, allowed: set[str]) -> Iterator[str]:
    said, key = sorted(map(str.strip, flag.cells)), heading_key(flag.heading)
    if _SCALE_HEADING.fullmatch(flag.name):
        yield from (cell for cell in said if re.fullmatch(r"1,?000[0,]*|0\.001", cell))
    if _UNIT_HEADING.fullmatch(key):
        yield from (cell for cell in said if _is_another_unit(cell, allowed))
    elif not _is_unit_of_something_unread(flag, headings):
        # Under any other heading, a bare letter or number is more likely to be something else.
        named = (cell for cell in said if re.search(r"[^\W\d_]{2}|[€$£]", cell))
        yield from (cell for cell in named if _is_another_unit(cell, allowed | {"£", "%"}))


def _is_unit_of_something_unread(flag: Flag, headings: Headings) -> bool:
    """Whether a heading such as “Gas unit” is about something other than the figures read."""
    others = [headings.cells[at] for at in headings.unnamed if at != flag.position]
    key = heading_key(flag.heading)
    if any(
        key in (f"{each}unit", f"{each}units", f"{each}uom") for each in map(heading_key, others)
    ):
        return True
    if not (of := _UNIT_OF.fullmatch(flag.name)):
        return False
    subject = set(of[1].split())
    if any(subject.intersection(words_of(headings.of(column))) for column in headings.matches):
        return False
    is_fuel = subject <= _FUELS and of[2] not in ("currency", "ccy")
    return is_fuel or any(
        subject <= set(words) and not {"date", "no", "number", "ref", "reference"} & set(words)
        for words in map(words_of, others)
    )


def _is_another_unit(cell: str, allowed: set[str]) -> bool:
    said = qualifiers_in(cell)
    return not said.unknown and not said.units <= allowed


def _units_in_titles(headings: Headings) -> list[str]:
    above = islice(headings.sheet.rows(), headings.row - headings.sheet.first_row)
    return [unit.rstrip(".,") for row in above for cell in row for unit in _TITLE.findall(cell)]


def _zone_problem(flag: Flag, body: Body, columns: Sequence[Column]) -> str:
    zones = {cell.strip() for cell in flag.words}
    if heading_key(flag.heading) not in _ZONE_HEADINGS:
        zones = {zone for zone in zones if _ZONE.fullmatch(zone) or zone.upper() == "BST"}
    if not zones or not _times_need_a_zone(body) or {z.upper() for z in zones} == {"GMT", "BST"}:
        return ""
    said = list(map(qualifiers_in, zones))
    clocks = {None if each.unknown else clock_for(each.zones) for each in said}
    if clocks <= {LONDON_TIME} or (clocks == {UTC_TIME} and _is_all_in_winter(body, columns)):
        return ""
    return f"{flag} is not read. Put the time zone in the heading of the times."


def _times_need_a_zone(body: Body) -> bool:
    headings = body.headings
    timed = [c for c in headings.matches if c is START or c.read is cells.moment]
    if DATE in headings.matches and not timed and NUMBER not in headings.matches:
        timed = [DATE]
    return any(
        not (column in headings.qualifiers and headings.qualifiers[column].zones)
        and not all(map(gives_its_zone, body.distinct[column]))
        for column in timed
    )


def _is_all_in_winter(body: Body, columns: Sequence[Column]) -> bool:
    """Whether London's clock showed UTC at every time in the table."""
    return not any(
        (value.start if column is PERIOD else value).astimezone(LONDON).utcoffset()
        for column, values in zip(columns, body.table.columns, strict=True)
        if column is PERIOD or column.read is cells.moment
        for value in filter(None, set(values))
    )
