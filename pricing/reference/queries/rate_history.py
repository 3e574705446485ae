"""Checking a history of Bank Rate against the one that is loaded."""

from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from p232site.core.errors import Refused
from p232site.core.london import format_date
from pricing.reference.models.records import BankRate
from pricing.reference.models.stores import written
from pricing.reference.readers.reading import Reading

# Published histories differ over older changes, on which no interest under the Code can rest.
_CODE_BEGAN = date(2001, 3, 27)


def refuse_contradicting_rates(readings: Sequence[Reading]) -> None:
    """Refuse a file that puts another rate in force than the loaded history, or an earlier file.

    A file may still correct a change, by giving its date, or supply one that was missed, by giving
    the changes on either side too.
    """
    stored = list(BankRate.objects.values_list("day", "percent", "load"))
    known = {day: rate for day, rate, _ in stored}
    sources: dict[date, object] = {day: load for day, _, load in stored}
    for reading in readings:
        given = {day: rate for (day,), (rate,) in reading.values.items()}
        if problem := next(_contradictions(given, known, sources), None):
            raise Refused(f"{reading.name}: It contradicts the history of Bank Rate. {problem}")
        known |= given
        sources |= dict.fromkeys(given, object())


def _contradictions(
    given: Mapping[date, Decimal], known: Mapping[date, Decimal], sources: Mapping[date, object]
) -> Iterator[str]:
    new, old = sorted(given), sorted(known)
    for day in (each for each in new if each not in known and each >= _CODE_BEGAN):
        if not 0 < (at := bisect(old, day)) < len(old):
            continue
        before, after = old[at - 1], old[at]
        # Between two files' changes, neither has said what was in force.
        is_stated = sources[before] == sources[after]
        if is_stated and given[day] != known[before] and not new[0] <= before < after <= new[-1]:
            yield (
                f"It gives {written(given[day])}% on {format_date(day)}, when "
                f"{written(known[before])}% was in force. If a change was missed, load a history "
                f"that runs from {format_date(before)} to {format_date(after)}, or longer."
            )
    for day in (each for each in old if max(new[0], _CODE_BEGAN) < each < new[-1]):
        if day not in given and (rate := given[new[bisect(new, day) - 1]]) != known[day]:
            yield (
                f"It leaves the rate at {written(rate)}% on {format_date(day)}, when "
                f"{written(known[day])}% was in force. If the loaded change is wrong, add a row "
                "for that date with the right rate."
            )
