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
    """Pad a stored number like 1.234 to 1.2340, so its point cannot be a thousands separator."""
    return f"{written}0" if written[-4:-3] == "." and "e" not in written.lower() else written
