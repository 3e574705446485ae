"""The time zone in which a column's times are read, as its heading gives it."""

import re
from collections.abc import Callable, Collection
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import partial
from typing import NamedTuple
from zoneinfo import ZoneInfo

from p232site.core.errors import Refused
from p232site.core.london import LONDON
from p232site.files.tables import cells

_CENTRAL = ZoneInfo("Europe/Brussels")
_OFFSET = re.compile(r"(?:utc|gmt)(plus|minus)(0?\d|1[0-4])(00|30|45)?")


class Clock(NamedTuple):
    name: str
    moment: Callable[[str], datetime]
    zones: tuple[tzinfo, ...] = ()  # more than one if its name has two meanings


LONDON_TIME = Clock("London time", cells.moment, (LONDON,))
UTC_TIME = Clock("UTC", cells.utc_moment, (UTC,))


def clock_for(zones: Collection[str]) -> Clock | None:
    """Return the clock for a heading's time zones, or None if they conflict or are unknown."""
    if set(zones) <= {"london"}:
        return LONDON_TIME
    if len(zones := set(zones) - {"london"} if "cet/cest" in zones else set(zones)) > 1:
        return None
    zone = zones.pop()
    if offset := _OFFSET.fullmatch(zone):
        ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        fixed = timezone(ahead if offset[1] == "plus" else -ahead)
        return _clock_in(str(fixed), fixed)
    # People write CET both for UTC+1 and for Central Europe's clocks all the year round.
    return {
        "utc": UTC_TIME,
        "cet": _clock_in("CET", _CENTRAL, timezone(timedelta(hours=1))),
        "cest": _clock_in("CEST", _CENTRAL, timezone(timedelta(hours=2))),
        "cet/cest": _clock_in("Central European time", _CENTRAL),
    }.get(zone)


def gives_its_zone(cell: str) -> bool:
    return bool(re.search(r"(Z|GMT|BST|UTC|[-+]\d\d:?\d\d)\s*$", cell))


def _clock_in(name: str, *zones: tzinfo) -> Clock:
    return Clock(name, partial(_moment, name, zones), zones)


def _moment(name: str, zones: tuple[tzinfo, ...], cell: str) -> datetime:
    written = cells.clock_time(cell)
    instants = {
        written.replace(tzinfo=written.tzinfo or zone, fold=fold).astimezone(UTC)
        for zone in zones
        for fold in (0, 1)
    }
    if len(instants) > 1:
        raise Refused(
            f"On this date, a time in {name} could mean either of two. Give each time its offset, "
            "or head the column UTC+1, UTC+2 or CET/CEST."
        )
    return instants.pop()
