"""Shrinking the empty space in a sheet, since calamine allocates memory for every empty cell.

One stray cell in the far corner makes a sheet of billions. It is moved nearer and never removed:
the reader decides whether it is part of the table.
"""

import re
from collections.abc import Iterable
from functools import reduce
from itertools import pairwise

from p232site.core.errors import Refused
from p232site.files.tables import limits

_MOST_EMPTY_ROWS = 200
_MOST_EMPTY_COLUMNS = 10
_LETTERS = 26

_ROW = re.compile(rb' r="[A-Z]*(\d+)"')
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d')
_REFERENCE = re.compile(rb'(<(?:\w+:)?(?:c|row)\b[^<>]*? r=")([A-Z]*)(\d+)"')
_ODS_EMPTY_CELLS = re.compile(rb'(<table:table-cell\b[^<>]*columns-repeated=")(\d+)("[^<>]*/>)')
_ODS_EMPTY_ROWS = re.compile(
    rb'(<table:table-row\b[^<>]*rows-repeated=")(\d+)'
    rb'("[^<>]*>(?:\s*<table:table-cell\b[^<>]*/>)*\s*</table:table-row>)'
)


def closed_up_xlsx(xml: bytes) -> bytes:
    rows = _closed_up(map(int, set(_ROW.findall(xml))), _MOST_EMPTY_ROWS)
    far = map(_column_number, set(_FAR_COLUMN.findall(xml)))
    columns = _closed_up([*range(1, _LETTERS + 1), *far], _MOST_EMPTY_COLUMNS)
    if max(rows.values(), default=0) * max(columns.values()) > limits.CELLS:
        raise Refused(f"A sheet spreads over more than {limits.CELLS:,} cells. Save it as CSV.")
    if all(old == new for moves in (rows, columns) for old, new in moves.items()):
        return xml

    def moved(cell: re.Match[bytes]) -> bytes:
        column, row = _column_number(cell[2]), int(cell[3])
        return b'%s%s%d"' % (cell[1], _letters(columns.get(column, column)), rows.get(row, row))

    return _REFERENCE.sub(moved, xml)


def closed_up_ods(xml: bytes) -> bytes:
    def at_most(most: int, run: re.Match[bytes]) -> bytes:
        is_empty = b"office:value-type" not in run[0]
        return b"%s%d%s" % (run[1], min(int(run[2]), most), run[3]) if is_empty else run[0]

    # Shorten only long runs of empty cells: shortening one inside the table would shift columns.
    xml = _ODS_EMPTY_CELLS.sub(lambda run: at_most(limits.COLUMNS // 4, run), xml)
    return _ODS_EMPTY_ROWS.sub(lambda run: at_most(_MOST_EMPTY_ROWS, run), xml)


def _closed_up(places: Iterable[int], most_empty: int) -> dict[int, int]:
    moves = {0: 0}
    for before, place in pairwise(sorted({0, *places})):
        moves[place] = moves[before] + min(place - before, most_empty + 1)
    return moves


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: number * _LETTERS + letter - ord("A") + 1, letters, 0)


def _letters(number: int) -> bytes:
    more, last = divmod(number - 1, _LETTERS)
    return _letters(more) + bytes([ord("A") + last]) if number else b""
