from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Sheet:
    """A grid of text in which a table may be found. `rows` starts from the top at each call."""

    name: str
    rows: Callable[[], Iterator[Sequence[str]]]
    separator: str = ""
    has_quotes: bool = False
    first_row: int = 1


def number_text(written: str) -> str:
    """A value that the file stored as a number, written so that its point can only be a decimal."""
    return f"{written}0" if written[-4:-3] == "." and "e" not in written.lower() else written
