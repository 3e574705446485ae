"""A BM Unit's lines as the text that is stored, one line of CSV to each Settlement Period.

Lines are only ever read or written a whole unit at a time, and a database row for each would
take longer to insert than they take to check and price. The work goes a column at a time, for
the same reason. Equal figures always give equal text, so its hash identifies them.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Context, Decimal, Inexact, InvalidOperation
from itertools import repeat
from typing import Any

from claims.schedules.rules.lines import COSTS, Line

_NO_ROUNDING = Context(traps=[Inexact, InvalidOperation])

_PENNY, _KILOWATT_HOUR = Decimal("0.01"), Decimal("0.001")


def pack_lines(lines: Sequence[Line]) -> str:
    if not lines:
        return ""
    _, days, periods, *costs, volumes, tlms = zip(*lines, strict=True)
    written_days = {day: day.isoformat() for day in set(days)}
    return _joined(
        map(written_days.__getitem__, days),
        map(str, periods),
        *(_format_exactly(column, _PENNY) for column in costs),
        _format_exactly(volumes, _KILOWATT_HOUR),
        _format_multipliers(tlms),
    )


def unpack_lines(bm_unit: str, text: str) -> list[Line]:
    if not text:
        return []
    days, periods, *figures, tlms = _split(text, width=len(COSTS) + 4)
    columns = map(date.fromisoformat, days), map(int, periods), *map(_numbers, [*figures, tlms])
    return list(map(Line._make, zip(repeat(bm_unit), *columns)))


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
