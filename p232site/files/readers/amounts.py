"""Finding amounts in text, however they are punctuated. A sign or currency is ignored."""

import re
from collections.abc import Iterator
from decimal import Decimal

from p232site.core.amounts import MONEY_PLACES, round_half_away

_GAP = "[ \u00a0\u2009\u202f'’]"
_NUMBER = re.compile(
    rf"""
    (?<!\d) (?<!\d[.,])
    (?: (?P<british>     \d{{1,3}} (?:,\d{{3}}){{1,5}} (?:\.\d{{1,15}})? )
      | (?P<continental> [1-9]\d{{0,2}} (?:(?:\.\d{{3}}){{1,5}},\d{{1,2}} | (?:\.\d{{3}}){{2,5}}) )
      | (?P<spaced>      [1-9]\d{{0,2}} (?:{_GAP}\d{{3}}){{1,5}} (?:\.\d{{1,15}}|,\d{{1,2}})? )
      | (?P<plain>       \d{{1,18}} (?:\.\d{{1,20}}|,\d{{1,2}})? )
    )
    (?![.,]?\d)
    """,
    re.VERBOSE | re.ASCII,
)
_CURRENCY = re.compile(r"^[-−(\s]*(£|€|\$|GBP)?[-−\s]*|\s*(£|€|GBP)?[)\s]*$", re.IGNORECASE)


def amount_sought(typed: str) -> Decimal | None:
    """Return the amount that someone typed, or None if they typed anything else."""
    found = _NUMBER.fullmatch(_CURRENCY.sub("", typed))
    return _value(found) if found else None


def amount_key(amount: Decimal) -> str:
    """Return the text that `amounts_in` holds for an amount, with the spaces around it."""
    return f" {abs(amount).normalize():f} "


def amounts_in(text: str, *, in_cells: bool = False) -> str:
    """Return every amount in the text, in one string that a database can search by `amount_key`."""
    keys = {amount_key(amount).strip() for amount, _ in places_of_amounts(text, in_cells=in_cells)}
    return f" {' '.join(sorted(keys))} "


def places_of_amounts(
    text: str, *, in_cells: bool = False
) -> Iterator[tuple[Decimal, tuple[int, int]]]:
    """Yield each amount in the text, with where it starts and ends.

    Text that can be read in two ways gives both. "12 500.00" may be a quantity beside a price, and
    "1.500" may be fifteen hundred. A table's cell is also read as it would show, to the penny.
    """
    for found in _NUMBER.finditer(text):
        value, (start, end) = _value(found), found.span()
        yield value, (start, end)
        if pair := re.fullmatch(r"(\d+) (\d{3}\.\d+)", found[0]):
            yield Decimal(pair[1]), (start, start + pair.end(1))
            yield Decimal(pair[2]), (start + pair.start(2), end)
        elif re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", found[0]):
            yield value * 1000, (start, end)
        if in_cells and (shown := round_half_away(value, MONEY_PLACES)) != value:
            yield shown, (start, end)


def _value(found: re.Match[str]) -> Decimal:
    grouping = {"british": ",", "continental": r"\."}.get(found.lastgroup or "", _GAP)
    return Decimal(re.sub(grouping, "", found[0]).replace(",", "."))
