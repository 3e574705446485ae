"""Whether a file's numbers have a decimal point or a decimal comma."""

import re
from collections.abc import Callable, Iterable

from p232site.core.errors import Refused
from p232site.files.tables.cells import quoted

_EITHER = re.compile(r"\D*[1-9]\d{0,2}[.,]\d{3}\D*")
_LAST_MARK = re.compile(r"([.,])\d+(?:[eE][-+]?\d+)?[^\d.,]*$")
_SWAPPED = str.maketrans(",.", ".,")


def decimal_mark(cells: Iterable[str], separator: str) -> str | None:
    """Return the decimal mark that the cells use, or None if they do not show which."""
    commas = 0
    for cell in cells:
        if (last := _LAST_MARK.search(cell[:80])) and not _EITHER.fullmatch(cell):
            is_decimal = cell.count(last[1]) == 1
            if is_decimal == (last[1] == "."):
                return "."
            commas += 1
    if not commas:
        return None if separator == ";" else "."
    # One stray comma in a British file must not turn its thousands into decimals.
    return "," if commas > 1 or separator == ";" else None


def with_decimal_point(mark: str | None) -> Callable[[str], str]:
    if mark == ",":
        return lambda cell: cell.translate(_SWAPPED)
    return str if mark else _if_certain


def _if_certain(cell: str) -> str:
    if _EITHER.fullmatch(cell):
        raise Refused(
            f"{quoted(cell)} could have a decimal mark or a thousands separator. "
            "Write it without the separator, or add a 0 to its decimals."
        )
    return cell.translate(_SWAPPED) if "," in cell else cell
