"""The words in an unread column, which may be flags that change the meaning of their rows."""

import re
from dataclasses import dataclass
from functools import cached_property

from p232site.files.tables.body import Body
from p232site.files.tables.cells import quoted

_YES, _NO = {"yes", "y", "true", "t", "1"}, {"no", "n", "false", "f", "0"}
_AROUND_A_QUESTION = re.compile(r"^(is|was) ?| ?(flag|ind|indicator|y n|yes no)$")
_SAYS_NOTHING = re.compile(r"|n a|na|null|none|nan|(.* )?(sub)?total( .*)?")
# Initials such as MW, KW or CR are no unit or side.
_NAMES_PEOPLE = re.compile(
    r"(?!multipl|scal|divid)\w+ed by|initials?|author|analyst|approver|reviewer|owner|operator"
)
_SIGN_WORDS = {"+": "positive", "1": "positive", "-": "negative", "−": "negative", "-1": "negative"}


@dataclass(frozen=True)
class Flag:
    """An unread column with few different cells."""

    position: int
    heading: str
    cells: frozenset[str]

    def __str__(self) -> str:
        return f"The column {quoted(self.heading)}"

    @cached_property
    def name(self) -> str:
        return " ".join(words_of(self.heading))

    @cached_property
    def words(self) -> dict[str, str]:
        """What each cell says, if anything. A No under “Is import” says “not import”."""
        marks = {cell: cell.strip() for cell in self.cells}
        if re.search(r"\b(sign|direction)\b", self.name) or {"+", "-"} <= set(marks.values()):
            marks = {cell: _SIGN_WORDS.get(mark, mark) for cell, mark in marks.items()}
        plain = ((cell, _plain(mark)) for cell, mark in sorted(marks.items()))
        words = {cell: word for cell, word in plain if not _SAYS_NOTHING.fullmatch(word)}
        # Noughts alone are more likely to be amounts than answers.
        if (said := set(words.values())) <= _YES | _NO and said != {"0"}:
            asked = _AROUND_A_QUESTION.sub("", self.name)
            return {cell: asked if word in _YES else f"not {asked}" for cell, word in words.items()}
        return words

    def cells_saying(self, pattern: str) -> list[str]:
        return [cell for cell, word in self.words.items() if re.fullmatch(pattern, word)]


def flags_in(body: Body) -> list[Flag]:
    flags = (Flag(at, body.headings.at(at), frozenset(cells)) for at, cells in body.flags.items())
    return [flag for flag in flags if not _NAMES_PEOPLE.fullmatch(flag.name)]


def words_of(heading: str) -> list[str]:
    """Return a heading's words in small letters, however they were run together."""
    return _plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).split()


def _plain(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text[:100].lower()))
