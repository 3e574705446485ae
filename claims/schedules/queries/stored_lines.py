"""Reading a schedule's lines back, and the digests that identify them."""

from collections.abc import Iterator, Mapping
from operator import attrgetter

from claims.schedules.models import Schedule, UnitLines
from claims.schedules.rules.lines import Line, ValuedLine
from p232site.core.digests import digest_of


def read_lines(schedule: Schedule, *, only_unit: str | None = None) -> list[Line]:
    """Return the schedule's lines, sorted by unit and then by time."""
    return [line for text in _texts(schedule, only_unit) for line in text.lines()]


def read_valued_lines(schedule: Schedule, *, only_unit: str | None = None) -> Iterator[ValuedLine]:
    for text in _texts(schedule, only_unit):
        yield from text.valued_lines()


def digest_of_units(digests: Mapping[str, str]) -> str:
    return digest_of("\n".join(f"{code},{digests[code]}" for code in sorted(digests)))


def _texts(schedule: Schedule, only_unit: str | None) -> list[UnitLines]:
    texts = schedule.unit_lines.filter(code=only_unit) if only_unit else schedule.unit_lines.all()
    # Sorted here because databases disagree about where an underscore or a hyphen comes.
    return sorted(texts, key=attrgetter("code"))
