"""Applying an action to many records, one at a time."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from p232site.core.changes import changing
from p232site.core.errors import Refused

_Record = TypeVar("_Record")


@dataclass
class Batch(Generic[_Record]):
    done: list[_Record] = field(default_factory=list)
    skipped: list[tuple[_Record, str]] = field(default_factory=list)

    @property
    def why_skipped(self) -> list[str]:
        return [f"{record}: {reason}" for record, reason in self.skipped]


def each_of(records: Iterable[_Record], action: Callable[[_Record], object]) -> Batch[_Record]:
    """Run `action` on each record in its own transaction, so that a refusal stops no other."""
    batch = Batch[_Record]()
    for record in records:
        try:
            with changing():
                action(record)
        except Refused as refusal:
            batch.skipped.append((record, " ".join(refusal.problems)))
        else:
            batch.done.append(record)
    return batch
