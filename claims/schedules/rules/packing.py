"""A BM Unit's lines as the text that is stored, one line of CSV to each Settlement Period.

Lines are only ever read or written a whole unit at a time, and a database row for each would
take longer to insert than they take to check and price. The work goes a column at a time, for
the same reason. Equal figures always give equal text, so its hash identifies them.

Format 1 has no header, and the columns in `FORMAT_1`. Format 2 opens with a header that names its
columns. It is written only for lines with a cost under a later heading, so that adding a heading
changes no text, and no digest, that anyone has signed.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Context, Decimal, Inexact, InvalidOperation
from itertools import repeat
from typing import Any

from claims.schedules.rules.lines import COSTS, Line
from p232site.core.amounts import ZERO

# Stored text depends on this, so it never changes.
FORMAT_1 = (
    *("day", "period", "fuel", "electricity", "standby", "lost_revenue", "other", "savings"),
    *("volume_mwh", "tlm"),
)
LATER_HEADINGS = sorted(set(COSTS) - set(FORMAT_1))
_FORMAT_2_MARK = "format 2:"

_NO_ROUNDING = Context(traps=[Inexact, InvalidOperation])

_PENNY, _KILOWATT_HOUR = Decimal("0.01"), Decimal("0.001")


def pack_lines(lines: Sequence[Line]) -> str:
    if not lines:
        return ""
    fields = dict(zip(Line._fields, zip(*lines, strict=True), strict=True))
    written_days = {day: day.isoformat() for day in set(fields["day"])}
    columns = {name: _format_exactly(fields[name], _PENNY) for name in COSTS} | {
        "day": map(written_days.__getitem__, fields["day"]),
        "period": map(str, fields["period"]),
        "volume_mwh": _format_exactly(fields["volume_mwh"], _KILOWATT_HOUR),
        "tlm": _format_multipliers(fields["tlm"]),
    }
    names = (*FORMAT_1, *(name for name in LATER_HEADINGS if any(fields[name])))
    header = "" if names == FORMAT_1 else f"{_FORMAT_2_MARK}{','.join(names)}\n"
    return header + _joined(*(columns[name] for name in names))


def unpack_lines(bm_unit: str, text: str) -> list[Line]:
    if not text:
        return []
    names: Sequence[str] = FORMAT_1
    if text.startswith(_FORMAT_2_MARK):
        header, _, text = text.removeprefix(_FORMAT_2_MARK).partition("\n")
        names = header.split(",")
    cells = dict(zip(names, _split(text, width=len(names)), strict=True))
    fields: dict[str, Iterable[Any]] = {
        "bm_unit": repeat(bm_unit),
        "day": map(date.fromisoformat, cells.pop("day")),
        "period": map(int, cells.pop("period")),
        **{name: _numbers(column) for name, column in cells.items()},
    }
    return list(map(Line, *(fields.get(name, repeat(ZERO)) for name in Line._fields)))


def pack_values(tlms: Sequence[Decimal | None], values: Sequence[Decimal]) -> str:
    return _joined(_format_multipliers(tlms), _format_exactly(values, _PENNY))


def unpack_values(text: str) -> tuple[list[Decimal | None], list[Decimal]]:
    if not text:
        return [], []
    tlms, values = _split(text, width=2)
    return _numbers(tlms), _numbers(values)


def _format_exactly(column: Sequence[Decimal], smallest: Decimal) -> Iterable[str]:
    if not any(column):
        return repeat(str(0 * smallest), len(column))
    if not all(map(smallest.same_quantum, column)):
        column = list(map(_NO_ROUNDING.quantize, column, repeat(smallest)))
    return map(str, column)


def _format_multipliers(tlms: Sequence[Decimal | None]) -> Iterable[str]:
    return ["" if tlm is None else str(tlm.normalize()) for tlm in tlms]


def _joined(*columns: Iterable[str]) -> str:
    return "\n".join(map(",".join, zip(*columns, strict=True)))


def _split(text: str, *, width: int) -> list[list[str]]:
    cells = text.replace("\n", ",").split(",")
    return [cells[position::width] for position in range(width)]


def _numbers(cells: Sequence[str]) -> list[Any]:
    """Parse cells as decimals. Equal cells share one object, to save memory."""
    numbers = {cell: Decimal(cell) if cell else None for cell in set(cells)}
    return list(map(numbers.__getitem__, cells))
