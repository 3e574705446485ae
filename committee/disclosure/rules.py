"""What a reader could work out by adding and subtracting the sums given to them (COMMITTEE-11).

Each sum is a linear equation in the Parties' figures, so Gaussian elimination finds all that can be
derived. This is known as sum-query auditing. The arithmetic is in whole numbers, and so is exact.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from math import gcd
from typing import NamedTuple

from p232site.core.amounts import ZERO


class Audience(Enum):
    PUBLIC = auto()
    PANEL = auto()
    PAYERS = auto()


class Figure(NamedTuple):
    """An unknown: what a Party has claimed, or been awarded, on one account.

    It is known by its amount. So an award in full is the same unknown as its claim, and a claim
    that has not moved is the same unknown in every release.
    """

    party: int
    amount: Decimal


@dataclass(frozen=True, eq=False)
class Sum:
    """A sum given out. `terms` says how many times each figure counts, and may be negative."""

    name: str
    audience: Audience
    terms: Mapping[Figure, int]
    step: Decimal = ZERO  # What it was rounded to. Zero if it is exact.

    @property
    def amount(self) -> Decimal:
        return sum((figure.amount * times for figure, times in self.terms.items()), ZERO)


class Leak(NamedTuple):
    """A sum of these Parties' figures alone, which can be worked out from `sums`."""

    parties: frozenset[int]
    sums: tuple[Sum, ...]
    at_risk: Decimal  # The largest part that any one of the Parties has in it.


def terms_of(added: Iterable[Figure], less: Iterable[Figure] = ()) -> dict[Figure, int]:
    """Return the terms of a sum. A figure of nothing hides no other, so it is left out."""
    terms = Counter(added)
    terms.subtract(less)
    return {figure: times for figure, times in terms.items() if times and figure.amount}


def leaks(
    given: Sequence[Sum],
    proposed: Sequence[Sum],
    *,
    fewest: int,
    hidden: Collection[int] | None = None,
) -> list[Leak]:
    """Return the sums of fewer than `fewest` Parties that `proposed` would newly give away.

    The reader already has the `given` sums, and knows the figures of every Party that is not
    `hidden`. What is worked out from a rounded sum counts only if it is larger than the step.
    """
    # A sum that follows from those before it is never used, so the old and the finest go first.
    sums = sorted([*given, *proposed], key=lambda each: (each in proposed, each.step))
    groups = _grouped(sums, hidden)
    rows = _rows(sums, groups)
    found = []
    for step in sorted({each.step for each in sums}):
        if all(each.step > step for each in proposed):
            continue
        usable = [row for row, each in zip(rows, sums, strict=True) if each.step <= step]
        for row in _of_few_parties(usable, groups, fewest):
            leak = _leak(row, sums, groups)
            is_new = any(each in proposed for each in leak.sums)
            if is_new and leak.at_risk > max(each.step for each in leak.sums):
                found.append(leak)
    return sorted(dict.fromkeys(found), key=lambda leak: (len(leak.parties), len(leak.sums)))


class _Group(NamedTuple):
    """Figures that count alike in every sum. No reader can part them, so they are one unknown."""

    times: dict[int, int]  # By the sum's index.
    figures: list[Figure]
    parties: frozenset[int]


# An equation. A key from 0 up is a group's index, and gives how many times the group counts.
# The key `~index`, which is negative, gives how many times that sum was used to reach it.
_Row = dict[int, int]


def _grouped(sums: Sequence[Sum], hidden: Collection[int] | None) -> list[_Group]:
    """Group the hidden figures, with the groups of most Parties first."""
    places: dict[Figure, list[tuple[int, int]]] = defaultdict(list)
    for index, each in enumerate(sums):
        for figure, times in each.terms.items():
            if hidden is None or figure.party in hidden:
                places[figure].append((index, times))
    alike: dict[tuple[tuple[int, int], ...], list[Figure]] = defaultdict(list)
    for figure in sorted(places):
        alike[tuple(places[figure])].append(figure)
    groups = [
        _Group(dict(times), figures, frozenset(figure.party for figure in figures))
        for times, figures in alike.items()
    ]
    return sorted(groups, key=lambda group: -len(group.parties))


def _rows(sums: Sequence[Sum], groups: Sequence[_Group]) -> list[_Row]:
    rows = [{~index: 1} for index in range(len(sums))]
    for key, group in enumerate(groups):
        for index, times in group.times.items():
            rows[index][key] = times
    return rows


def _of_few_parties(rows: list[_Row], groups: Sequence[_Group], fewest: int) -> Iterator[_Row]:
    """Yield equations in fewer than `fewest` Parties, from which every other such one follows.

    After elimination each row has a pivot, a group that is in no other row. So an equation in some
    Parties alone can use only the rows whose pivots are theirs. If other Parties' groups cannot be
    cancelled from those rows, the search widens to the Parties that could make a difference.
    """
    basis, _ = _eliminate(rows, range(len(groups)))
    waiting = [groups[pivot].parties for pivot in basis]
    tried = set()
    while waiting:
        if len(parties := waiting.pop()) >= fewest or parties in tried:
            continue
        tried.add(parties)
        theirs = [row for pivot, row in basis.items() if groups[pivot].parties <= parties]
        others = {k for row in theirs for k in row if k >= 0 and not groups[k].parties <= parties}
        in_the_way, cleared = _eliminate(theirs, others)
        yield from cleared
        for key in in_the_way:
            could_cancel = [pivot for pivot, row in basis.items() if key in row]
            waiting += [parties | groups[each].parties for each in (key, *could_cancel)]


def _eliminate(rows: list[_Row], keys: Collection[int]) -> tuple[dict[int, _Row], list[_Row]]:
    """Reduce rows on these keys. Return them by pivot, and then those left with no such key."""
    pivots: dict[int, _Row] = {}
    cleared = []
    for row in rows:
        for key, pivot_row in pivots.items():
            row = _cancel(key, row, pivot_row)
        pivot = min((key for key in row if key in keys), default=None)
        if pivot is None:
            cleared.append(row)
        else:
            pivots = {key: _cancel(pivot, other, row) for key, other in pivots.items()}
            pivots[pivot] = row
    return pivots, cleared


def _cancel(key: int, row: _Row, other: _Row) -> _Row:
    """Return the row, less whatever multiple of the other takes the key out, in lowest terms."""
    if key not in row:
        return row
    result = {each: times * other[key] for each, times in row.items()}
    for each, times in other.items():
        result[each] = result.get(each, 0) - times * row[key]
    divisor = gcd(*result.values())
    return {each: times // divisor for each, times in result.items() if times}


def _leak(row: _Row, sums: Sequence[Sum], groups: Sequence[_Group]) -> Leak:
    used = {~key: abs(times) for key, times in row.items() if key < 0}
    parts: dict[int, Decimal] = defaultdict(Decimal)
    for key, times in row.items():
        for figure in groups[key].figures if key >= 0 else ():
            parts[figure.party] += times * figure.amount
    # Using a sum twice doubles its rounding too, so the part is measured against one use.
    at_risk = max(map(abs, parts.values())) / max(used.values())
    return Leak(frozenset(parts), tuple(sums[index] for index in sorted(used)), at_risk)
