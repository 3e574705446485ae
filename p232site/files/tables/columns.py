"""What a column means, and the headings it may go by."""

from collections.abc import Callable, Collection
from enum import Enum, auto
from typing import Any

from p232site.files.tables import cells

REQUIRED: Any = object()


class Signs(Enum):
    """What the signs of a column's figures mean, and so what a flag beside them may do."""

    OWN = auto()  # something of their own, which no flag can supply
    FLOW = auto()  # negative for import, so a flag of import or export can supply them
    RELATIVE = auto()  # nothing if every figure has the same one, as in a list of shares


class Column:
    """A column to read: the headings it may have, and the reader for its cells.

    `name` appears in messages. It and `other_names` are the headings to look for, best first. Case,
    spaces and punctuation make no difference to a heading, and its unit must be that of `read`.
    With a `default` the column may be missing and its cells blank; with `blank` only the cells may
    be. With a `position` it is that column, whatever its heading. An optional column is also found
    under any heading if its cells hold only the words that it is `known_by`, in small letters.
    """

    def __init__(
        self,
        name: str,
        read: Callable[[str], Any],
        *other_names: str,
        default: Any = REQUIRED,
        blank: Any = REQUIRED,
        position: int | None = None,
        known_by: Collection[str] = (),
        signs: Signs = Signs.OWN,
    ) -> None:
        self.known_by, self.signs = frozenset(known_by), signs
        self.position = position
        self.name = name
        self.read = read
        self.names = (name, *other_names)
        self.required = default is REQUIRED
        self.blank = blank if self.required else default


# This gives a checked SettlementPeriod, from DATE and NUMBER, from START, or from DATE and a time.
PERIOD = Column("Settlement Period", cells.text)

DATE = Column(
    "Settlement Date",
    cells.day_or_clock,
    *("settlement day", "sett date", "sd", "date", "day", "trading date", "delivery date"),
)
NUMBER = Column(
    "Settlement Period",
    cells.whole_number,
    *("sett period", "sp", "period", "settlement period number", "period number", "period no"),
    *("period id", "half hour", "hh", "hh period", "trading period"),
)
START = Column(
    "Start time",
    str,
    *("period start", "period start time", "settlement period start", "start", "timestamp"),
    *("date time", "date and time", "start date time", "interval start", "time from", "from"),
    "time",
)
