"""Flags that give a figure its sign, such as import or export. They are obeyed, or refused."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from p232site.files.tables.body import Body
from p232site.files.tables.cells import Number, quoted
from p232site.files.tables.columns import Column, Signs
from p232site.files.tables.flags import Flag, flags_in
from p232site.files.tables.table import Table

_ENERGY = ("MWh", "MW")
_NAMES_A_DIRECTION = re.compile(
    r"direction|flow|imp(ort)?( or)? ?exp|exp(ort)?( or)? ?imp|\bi ?e\b"
)
_NAMES_A_FLAG = re.compile(r"\b(direction|flow|side|flag|ind|indicator|b o)\b|bid|offer")
_IS_A_DIRECTION = re.compile(r"(flow |energy )?direction|import (or )?export|i e")
# A figure may have been imported from another system, and a unit may ramp down while it exports.
_NAMES_SOMETHING_ELSE = re.compile(r"(data |entry )?(source|origin|method)|ramp(ing)?|trend")
_AROUND_A_SIDE = re.compile(
    r"^(accepted|metered|site|grid|energy) | (a?[ie]|mwh?|energy|volume|flow|accept(ed|ance))$"
)
# Among the types of BM Unit, I is an interconnector, E is embedded and T is on the grid itself.
_NAMES_A_TYPE = re.compile(r"(b ?m ?u|unit|psr) ?type")
_TYPES = set("tiesgvmc")


class _Sides(NamedTuple):
    """A pair of opposites. Each is a pattern for its words, then for the letters that may do."""

    negative: str
    positive: str
    negative_letter: str = "(?!)"
    positive_letter: str = "(?!)"
    units: tuple[str, ...] = _ENERGY
    may_be_a_kind: bool = False  # one side alone may only say what kind of unit or trade it is
    is_nominal: bool = False  # a unit keeps its side even while it flows the other way
    needs_both: bool = False  # one side alone is something else, as Dec is a month

    def sign_of(self, word: str) -> int:
        if word.startswith("not "):
            return -self.sign_of(word.removeprefix("not "))
        word = _AROUND_A_SIDE.sub("", word)
        if re.fullmatch(f"{self.negative}|{self.negative_letter}", word):
            return -1
        return 1 if re.fullmatch(f"{self.positive}|{self.positive_letter}", word) else 0


_FLOW = "(active |net )?{0}ort(s|ed|ing)?|{0}|a{0[0]}"
_DIRECTION = _Sides(_FLOW.format("imp"), _FLOW.format("exp"), "i", "e")
_OPPOSITES = [
    _DIRECTION,
    _Sides("from (the )?(grid|network)", "to (the )?(grid|network)"),
    _Sides("bids?", "offers?", "b", "o"),
    _Sides("(turn ?)?down|decre(ase|ment)|reduction", "(turn ?)?up|incre(ase|ment)", "d", "u"),
    _Sides("dec", "inc", needs_both=True),
    _Sides("negative|neg|minus", "positive|pos|plus", units=("£", *_ENERGY)),
    _Sides("in(bound|flow|ward)?", "out(bound|flow|ward)?", may_be_a_kind=True),
    _Sides("sell|sale|sold", "buy|purchase|bought", "s", "b", may_be_a_kind=True),
    _Sides("off ?tak(e|ing)", "deliver(y|ing)", "o", "d", may_be_a_kind=True),
    _Sides(
        "consum(ption|ing|ed)|demand|load|charg(e|ing)|pump(ing)?",
        "generat(ion|ing|ed)|produc(tion|ing|ed)|discharg(e|ing)",
        *("c|d", "g|p"),
        may_be_a_kind=True,
        is_nominal=True,
    ),
    _Sides("credit|cr|savings?|refund|rebate", "debit|dr|costs?|expense", units=("£", "MWh")),
]

_Figures = Sequence[Decimal | None]


def apply_sign_flags(body: Body, columns: Sequence[Column]) -> None:
    """Give imports their sign where a flag plainly marks them. Any other sign flag is a problem."""
    spoken_for = [word for c in body.headings.matches for word in c.known_by if len(word) > 1]
    for sides in (each for each in _OPPOSITES if not any(map(each.sign_of, spoken_for))):
        signed = _signed_columns(columns, body, sides.units)
        for flag in flags_in(body) if signed else ():
            signs = {cell: sides.sign_of(word) for cell, word in flag.words.items()}
            if not any(signs.values()) or _is_another_code(flag):
                continue
            at, kind = signed[0], columns[signed[0]].signs
            if kind is Signs.FLOW and sides is _DIRECTION and _is_plainly_a_direction(flag, signs):
                _obey(flag, signs, body, at)
            elif sides.is_nominal and _signs_used(body, signed) == {-1}:
                continue
            elif _may_give_signs(flag, signs, sides, kind):
                _refuse_unless_signed(flag, signs, body, signed, kind)
    for flag in filter(_is_an_unknown_direction, flags_in(body)):
        if _signs_used(body, _signed_columns(columns, body, _ENERGY)) == {1}:
            said = " from ".join(quoted(cell.strip()) for cell in flag.words)
            _refuse(flag, f"tells {said}", body, Signs.OWN)


def _signs_used(body: Body, signed: list[int]) -> set[int]:
    return {1 if each > 0 else -1 for at in signed for each in body.table.columns[at] if each}


def _is_an_unknown_direction(flag: Flag) -> bool:
    """Whether a column is headed as a direction, and gives two in a code of its own."""
    codes = {cell.strip().lower() for cell in flag.words}
    if not _IS_A_DIRECTION.fullmatch(flag.name) or len(codes) != 2:
        return False
    is_known = any(sides.sign_of(code) for sides in _OPPOSITES for code in codes)
    return not is_known and all(code.isalnum() and len(code) < 3 for code in codes)


def _signed_columns(columns: Sequence[Column], body: Body, units: Sequence[str]) -> list[int]:
    """Return the places of the columns that can be negative, in the first unit that has any."""
    for unit in units:
        if places := [
            at
            for at, column in enumerate(columns)
            if column in body.texts and isinstance(read := column.read, Number)
            if (read.unit == unit or unit in read.also_in) and read.minimum < 0
        ]:
            return places
    return []


def _is_another_code(flag: Flag) -> bool:
    """Whether cells that look like sides are shown, by their heading or the rest, not to be."""
    words = set(flag.words.values())
    if _NAMES_SOMETHING_ELSE.fullmatch(flag.name):
        return not {-1, 1} <= set(map(_DIRECTION.sign_of, words))
    # Readings are actual, estimated or interpolated.
    if {"a", "e"} <= words and not _NAMES_A_DIRECTION.search(flag.name):
        return True
    return bool(_NAMES_A_TYPE.search(flag.name)) or ("t" in words and words <= _TYPES)


def _is_plainly_a_direction(flag: Flag, signs: dict[str, int]) -> bool:
    written = [cell.strip().lower() for cell in signs]
    if not all(map(_DIRECTION.sign_of, written)):
        return False
    return min(map(len, written)) > 1 or bool(_NAMES_A_DIRECTION.search(flag.name))


def _may_give_signs(flag: Flag, signs: dict[str, int], sides: _Sides, kind: Signs) -> bool:
    if set(signs.values()) >= {-1, 1}:
        return 2 * sum(map(abs, signs.values())) >= len(signs)
    negatives = [flag.words[cell] for cell, sign in signs.items() if sign < 0]
    if kind is Signs.RELATIVE and len(negatives) == len(flag.cells):
        return False
    if not negatives or sides.needs_both or (sides.may_be_a_kind and kind is not Signs.FLOW):
        return False
    if max(map(len, negatives)) > 1:
        return True
    return len(signs) == 1 and (negatives == ["i"] or bool(_NAMES_A_FLAG.search(flag.name)))


def _obey(flag: Flag, signs: dict[str, int], body: Body, at: int) -> None:
    table, figures = body.table, list(body.table.columns[at])
    has_signs = min(filter(None, figures), default=0) < 0
    for index, cell in enumerate(body.read_again(flag.position)):
        figure, sign, row = figures[index], signs.get(cell, 0), table.row_numbers[index]
        if has_signs and figure and figure * sign < 0:
            table.add_problem(
                row,
                f"{flag} says {quoted(cell.strip())}, but the figure has the other sign. Imports "
                "are negative. Correct the figure, or remove the column.",
            )
        elif not has_signs and figure and sign < 0:
            figures[index] = figure.copy_negate()
        elif not has_signs and figure and not sign and -1 in signs.values():
            table.add_problem(row, f"{flag} does not say whether it is import or export.")
    table.columns = [*table.columns[:at], figures, *table.columns[at + 1 :]]
    _record_as_read(flag, table)
    if not has_signs and -1 in signs.values():
        table.notes.append(f"{flag} marks the imports, which are made negative.")


def _record_as_read(flag: Flag, table: Table) -> None:
    table.headings["Import or export"] = flag.heading
    table.ignored = [each for each in table.ignored if " ".join(each.split()) != flag.heading]


def _refuse_unless_signed(
    flag: Flag, signs: dict[str, int], body: Body, signed: list[int], kind: Signs
) -> None:
    marks = [signs.get(cell, 0) for cell in body.read_again(flag.position)]
    columns = [body.table.columns[at] for at in signed]
    if not any(_agrees(figures, marks, kind) for figures in columns) and any(
        figure and mark < 0 for each in columns for figure, mark in zip(each, marks, strict=True)
    ):
        first = {sign: cell.strip() for cell, sign in reversed(signs.items()) if sign}
        said = " from ".join(map(quoted, sorted(first.values())))
        _refuse(flag, f"{'tells' if len(first) > 1 else 'says'} {said}", body, kind)


def _refuse(flag: Flag, says: str, body: Body, kind: Signs) -> None:
    other_way = ", or head the column “Import or export”" if kind is Signs.FLOW else ""
    body.table.add_problem(
        None,
        f"{flag} {says}, but the signs of its figures do not show that. Give them "
        f"signs{other_way}. If it has no bearing, remove it.",
    )


def _agrees(figures: _Figures, marks: list[int], kind: Signs) -> bool:
    """Whether the figures already have signs that take the marks into account."""
    seen = {(mark, figure > 0) for figure, mark in zip(figures, marks, strict=True) if figure}
    if len({is_positive for _, is_positive in seen}) == 2:
        return kind is not Signs.FLOW or (-1, False) in seen
    return (-1, False) in seen and (1, False) not in seen
