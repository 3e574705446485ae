"""Matching a heading to a column, and checking that its unit and time zone suit the column."""

import re
from functools import lru_cache
from typing import NamedTuple

from p232site.files.tables import cells
from p232site.files.tables.clocks import clock_for
from p232site.files.tables.columns import DATE, START, Column
from p232site.files.tables.qualifiers import Name, Qualifiers, names_in, qualifiers_in

_UNITS = re.compile(r"(?<=.)(in)?(gbp|pounds|eur)?(per)?([kmg]wh?|percent|pct|utc|gmt|local)?$")
_TIMES = (cells.moment, cells.utc_moment)
_DATES = (cells.day, cells.historic_day, cells.day_or_clock, cells.whole_number)


class Match(NamedTuple):
    rank: tuple[int, bool, bool]  # the lowest is the best
    qualifiers: Qualifiers


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    """Return a heading without its case, punctuation or unit."""
    return _UNITS.sub("", re.sub(r"[^a-z0-9]", "", heading.lower()), count=1)


def keys_of(column: Column) -> list[str]:
    return list(map(heading_key, column.names))


def match(column: Column, heading: str) -> Match | None:
    names, keys = names_in(heading), keys_of(column)
    if column is START and _is_only_a_clock(heading, names.get("")):
        keys.append("")
    for place, key in enumerate(keys):
        if (name := names.get(key)) and _may_name(column, name):
            said = name.qualifiers | qualifiers_in(name.remark, keys)
            return Match((place, bool(heading_problem(column, said)), bool(name.remark)), said)
    return None


def _is_only_a_clock(heading: str, name: Name | None) -> bool:
    """Whether a heading names only a time zone or a period's edge, like “UTC” or “Period ending”.

    “GB” alone does not count, since such a column is more likely to hold prices.
    """
    if name is None or name.qualifiers.units:
        return False
    return bool(name.qualifiers.edges or re.search("time|utc|gmt", heading, re.IGNORECASE))


def _may_name(column: Column, name: Name) -> bool:
    if name.qualifiers.edges and column is not START:
        return False  # “Period start” holds a time, not a period number
    return _is_measured(column) or not name.has_prefix


def _is_measured(column: Column) -> bool:
    """Whether a column holds numbers, dates or times, whose meaning a heading can change."""
    read = column.read
    return column is START or isinstance(read, cells.Number) or read in (*_TIMES, *_DATES)


def heading_problem(column: Column, said: Qualifiers) -> str:
    """Return why a column cannot be read as headed, as the end of a sentence, or "" if it can."""
    read = column.read
    if not _is_measured(column) or (isinstance(read, cells.Number) and not read.unit):
        return ""
    if isinstance(read, cells.Number) and not said.units <= read.units_allowed:
        return f"must be in {read.unit}. Convert it and its heading."
    if said.unknown:
        return (
            f"says {cells.quoted(said.unknown)}, which is not understood and may change its "
            "meaning. If it does not, take it out of the heading."
        )
    return _misfit_in_time(column, said)


def _misfit_in_time(column: Column, said: Qualifiers) -> str:
    if isinstance(column.read, cells.Number):
        # Refuse a time zone on a column of numbers: a word such as “local” may mean a currency.
        return "names a time zone. Take it out of the heading." if said.zones - {"london"} else ""
    if said.units:
        return "names a unit, but should hold a date, a time or a period."
    if column in (DATE, START) or column.read in _TIMES:
        if clock_for(said.zones) is None or len(said.edges) > 1:
            return "does not name one time zone, or one end of the period."
        if "end" in said.edges and column.read in _TIMES and "end" not in column.names:
            return "gives the end of a period, where its own time is needed."
    elif said.zones - (
        {"london", "utc"} if column.read in (cells.day, cells.historic_day) else {"london"}
    ):
        return "must be by London's clock, as Settlement Days are."
    return ""
