"""What to say of a file whose kind, or anything else about it, had to be guessed."""

from collections.abc import Sequence

from p232site.files.tables.previews import remarks
from pricing.reference.readers.reading import Reading

_SAY_WHICH = "Say what it holds, with --as or on the page."


def warning_about(reading: Reading) -> str:
    return f"It is taken for {reading.kind.label}, which is a guess: {reading.guess}."


def warnings_about(readings: Sequence[Reading]) -> list[str]:
    return [f"Warning: {each.name}: {warning_about(each)}" for each in readings if each.guess]


def remarks_about(readings: Sequence[Reading]) -> list[str]:
    """Return each warning, and then what was assumed or left out in each file."""
    said = (f"{r.name}: {line}" for r in readings for line in remarks(r.notes, r.ignored))
    return [*warnings_about(readings), *said]


def refusal_of(reading: Reading, doubts: Sequence[str], remedy: str = _SAY_WHICH) -> str:
    guess = f"It might hold {reading.kind.label}, but {reading.guess}."
    return " ".join([f"{reading.name}:", guess, *doubts, remedy])
