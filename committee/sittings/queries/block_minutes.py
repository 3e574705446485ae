"""The minutes of a block: one table of its claims, with whatever many rows share said once."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from committee.casework.models import Resolution
from committee.sittings.models import Block, Item, Motion
from committee.sittings.rules.scrutiny import Scrutiny
from p232site.accounts.models import User


class Row(NamedTuple):
    item: Item
    motion: Motion
    scrutiny: Scrutiny
    took_no_part: list[User]
    absent: list[User]
    accepted: list[Resolution]


@dataclass
class BlockMinute:
    """One reader's rows of a block. Notes are numbered over those rows, so none is missing."""

    block: Block
    rows: list[dict[str, Any]] = field(default_factory=list)
    _notes: dict[str, dict[Hashable, tuple[int, Row]]] = field(default_factory=dict)

    def add(self, row: Row) -> None:
        item, motion = row.item, row.motion
        division = [(label, tuple(names)) for label, names in motion.division]
        vote = (motion.state, motion.left_because, *division, *row.took_no_part, None, *row.absent)
        approval = (item.event_id, item.event_name, item.approved_by, item.approved_at)
        numbers = {
            "vote": self._number("votes", (vote, approval), row),
            "checks": self._number("checks", tuple(row.scrutiny.results), row),
        }
        if motion.state == Motion.State.CARRIED:
            numbers["reasons"] = self._number("reasons", motion.reasons, row)
        self.rows.append(row._asdict() | numbers)

    @property
    def with_warnings(self) -> list[dict[str, Any]]:
        return [row for row in self.rows if row["accepted"]]

    @property
    def notes(self) -> dict[str, list[tuple[int, Row]]]:
        """Each kind of note, with its number and the first row that it is true of."""
        return {kind: list(each.values()) for kind, each in self._notes.items()}

    def _number(self, kind: str, content: Hashable, row: Row) -> int:
        notes = self._notes.setdefault(kind, {})
        return notes.setdefault(content, (len(notes) + 1, row))[0]
