"""Cell readers. Each takes a cell's text, and returns a value or raises `Refused`."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from itertools import repeat

from p232site.core.amounts import EXACT, MONEY_PLACES, PRICE_PLACES, VOLUME_PLACES, round_half_away
from p232site.core.errors import Refused
from p232site.core.london import london_date, london_instant
from p232site.core.typed import typed_date, typed_number, typed_text, typed_time

_LARGEST = Decimal(10) ** 12
# A difference below this is a spreadsheet's floating-point error, as in 0.30000000000000004.
_NOISE = Decimal("1e-9")
_PLAIN_NUMBER = re.compile(r"-?\d{1,30}(\.\d{1,40})?([eE][-+]?\d\d?)?", re.ASCII)
_SERIAL = re.compile(r"[2-7]\d{4}([.,]\d+)?", re.ASCII)
_SERIAL_ZERO = datetime(1899, 12, 30)  # noqa: DTZ001
_DATE_AND_TIME = re.compile(
    r"(?P<date>.+?)(?:,? (?:at )?|(?<=\d)T)(?P<time>\d{1,2}:\d\d(?::\d\d)?)(?:\.\d+)?"
    r" ?(?P<half>[ap]m)? ?(?:(?P<zone>GMT|BST|UTC)|(?P<offset>Z|[-+]\d\d(?::?\d\d)?))?",
    re.IGNORECASE | re.ASCII,
)
# Invisible characters come with text pasted from web pages, and would make one ID into two.
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060]")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", re.IGNORECASE)
_DAY_AND_MONTH = re.compile(r"^(\d\d?)([/. -])(\d\d?)(?=\2)")
_MONTH_NAME_FIRST = re.compile(r"^([a-z]{3,9})\.?[ -](\d\d?)(?:st|nd|rd|th)?\b", re.IGNORECASE)


def quoted(cell: str) -> str:
    line = re.sub(r"[\x00-\x1f]+", " ", cell[:40])
    return f"“{line}{'…' * (len(cell) > 40)}”"


@dataclass(frozen=True)
class Text:
    longest: int = 200

    def __call__(self, cell: str) -> str:
        if len(cell := typed_text(cell)) > self.longest:
            raise Refused(f"{quoted(cell)} is longer than {self.longest:,} characters.")
        return cell


text = Text()


def code(cell: str) -> str:
    """Read an identifier, such as a BM Unit's or a Party's, in capitals."""
    return Text(30)(_INVISIBLE.sub("", cell).strip().upper())


@dataclass(frozen=True)
class Number:
    """A reader of exact numbers. It refuses more decimals than `places`, unless it `rounds`."""

    places: int | None = None
    unit: str = ""
    minimum: Decimal | int = -_LARGEST
    maximum: Decimal | int = _LARGEST
    rounds: bool = False
    also_in: tuple[str, ...] = ()  # other units that its heading may name

    @property
    def units_allowed(self) -> set[str]:
        return {*self.unit.split("/"), *self.also_in}

    def between(self, minimum: Decimal | int, maximum: Decimal | int = _LARGEST) -> "Number":
        return replace(self, minimum=minimum, maximum=maximum)

    def __call__(self, cell: str) -> Decimal:
        value = Decimal(cell) if _PLAIN_NUMBER.fullmatch(cell) else self._read_formatted(cell)
        if value < self.minimum:
            raise Refused(f"{quoted(cell)} is less than {self.minimum:,}.")
        if value > self.maximum:
            raise Refused(f"{quoted(cell)} is more than {self.maximum:,}.")
        if self.places is None:
            return EXACT.plus(value)
        exact = round(value, self.places)
        if exact != value and abs(exact - value) >= _NOISE:
            if self.rounds:
                return round_half_away(value, self.places)
            raise Refused(f"{quoted(cell)} has more than {self.places} decimal places.")
        return exact or abs(exact)

    def all_plain(self, cells: Sequence[str]) -> list[Decimal]:
        """Read a whole column quickly, if every cell is written like 12.50 and is in bounds.

        Otherwise return an empty list, and the caller must read the cells one at a time.
        """
        simple = rf"(?:-(?=[0.]*[1-9]))?[0-9]{{1,12}}(?:\.[0-9]{{1,{self.places}}})?"
        column = "\n".join(["", *cells])  # one search of it all is quicker than one of each
        if not (self.places and cells and column.count("\n") == len(cells)):
            return []
        if re.search(rf"\n(?!{simple}$)", column, re.MULTILINE):
            return []
        values, step = list(map(EXACT.create_decimal, cells)), Decimal(1).scaleb(-self.places)
        if not all(map(step.same_quantum, values)):
            values = list(map(EXACT.quantize, values, repeat(step)))
        return values if self.minimum <= min(values) and max(values) <= self.maximum else []

    def _read_formatted(self, cell: str) -> Decimal:
        bare = re.sub(r"(?<=\d)['’](?=\d{3})", ",", cell.lstrip("'"))
        if "£" in self.unit:
            bare = re.sub(r"GBP|£", "", bare, count=1, flags=re.IGNORECASE)
        bare = bare.strip().removesuffix(self.unit.lstrip("£")).strip()
        if bare == "-" and "£" in cell:  # zero, in a spreadsheet's accounting format
            return Decimal(0)
        if bare.endswith("-"):
            bare = f"-{bare[:-1]}"
        with suppress(Refused):
            if len(bare) <= 60:
                return typed_number(bare)
        raise Refused(f"{quoted(cell)} is not a number.")


number = Number()
money = Number(MONEY_PLACES, "£")
price = Number(PRICE_PLACES, "£/MWh", -(10**6), 10**6)
volume = Number(VOLUME_PLACES, "MWh")
megawatts = Number(VOLUME_PLACES, "MW")
factor = Number(9, "", -(10**6), 10**6)
percentage = Number(9, "%", -100, 100)
ratio = replace(factor, unit="plain numbers")  # a factor whose heading may name no unit


def whole_number(cell: str) -> int:
    if match := re.fullmatch(r"(?:SP ?|')?(\d{1,9})(?:[.,]0+)?", cell, re.IGNORECASE | re.ASCII):
        return int(match[1])
    raise Refused(f"{quoted(cell)} is not a whole number.")


def yes_or_no(cell: str) -> bool:
    if cell.lower() not in ("yes", "y", "true", "t", "1", "no", "n", "false", "f", "0"):
        raise Refused(f"{quoted(cell)} is not yes or no.")
    return cell[0].lower() in "yt1"


def day(cell: str) -> date:
    """Read a date, day first. Given a time and a zone, return London's date at that instant."""
    written = _as_written(cell)
    if isinstance(written, datetime):
        return london_date(written) if written.tzinfo else written.date()
    return written


def historic_day(cell: str) -> date:
    """Read a date as `day` does, but from as long ago as 1600 if its year has four digits."""
    if re.search(r"\b1[678]\d\d\b", cell) and (found := _day_first(cell[:80])):
        return found
    return day(cell)


def moment(cell: str) -> datetime:
    """Read an instant and return it in UTC. A time with no zone is taken as London time."""
    written = clock_time(cell)
    return written.astimezone(UTC) if written.tzinfo else london_instant(written)


def utc_moment(cell: str) -> datetime:
    written = clock_time(cell)
    return written.astimezone(UTC) if written.tzinfo else written.replace(tzinfo=UTC)


def clock_time(cell: str) -> datetime:
    """Read a date and time as written, with its zone if it gives one."""
    written = _as_written(cell)
    if isinstance(written, datetime):
        return written
    if _SERIAL.fullmatch(cell):
        return datetime.combine(written, time())
    raise Refused(f"{quoted(cell)} has no time. Write it like 27/3/2026 16:30.")


def _as_written(cell: str) -> date | datetime:
    """Parse a date, with its time and zone only if the cell gives them."""
    cell = " ".join(cell[:80].lstrip("'").split())
    if _SERIAL.fullmatch(cell):
        days = Decimal(cell.replace(",", "."))
        clock = _SERIAL_ZERO + timedelta(seconds=round(days * 86_400))
        return clock if days % 1 else clock.date()
    parts = _DATE_AND_TIME.fullmatch(cell)
    if parts is None:
        return _date(cell)
    on, at = _date(parts["date"]), parts["time"] + (parts["half"] or "")
    if at in ("24:00", "24:00:00"):
        on, at = on + timedelta(days=1), "00:00"
    clock = datetime.combine(on, typed_time(at))
    if parts["offset"]:
        try:
            return datetime.fromisoformat(clock.isoformat() + parts["offset"].upper())
        except ValueError as error:
            raise Refused(f"{quoted(cell)} has no such time zone.") from error
    return london_instant(clock, parts["zone"]) if parts["zone"] else clock


def day_or_clock(cell: str) -> date | datetime:
    """Read a date, keeping its time unless that is midnight with no zone."""
    written = _as_written(cell)
    is_midnight = isinstance(written, datetime) and written.timetz() == time()
    return date(written.year, written.month, written.day) if is_midnight else written


def _date(cell: str) -> date:
    written = _WEEKDAY.sub("", cell)
    if found := _day_first(_MONTH_NAME_FIRST.sub(r"\2 \1", written)):
        if not 1900 <= found.year <= 2099:
            raise Refused(f"{quoted(cell)} is not between the years 1900 and 2099.")
        return found
    if _day_first(_DAY_AND_MONTH.sub(r"\3\2\1", written)):
        raise Refused(
            f"{quoted(cell)} has the month first. "
            "Save the file with the day first, like 27/03/2026, or as 2026-03-27."
        )
    raise Refused(f"{quoted(cell)} is not a date. Write it like 27/03/2026.")


def _day_first(written: str) -> date | None:
    with suppress(ValueError, Refused):
        # The two commonest forms are read directly, at a twentieth of the cost.
        if parts := re.fullmatch(r"(\d\d)/(\d\d)/(\d{4})", written):
            return date(int(parts[3]), int(parts[2]), int(parts[1]))
        if re.fullmatch(r"\d{4}-?\d\d-?\d\d", written):
            return date.fromisoformat(written)
        return typed_date(re.sub(r"^(\d\d?)([A-Za-z]{3})(\d+)$", r"\1 \2 \3", written))
    return None
