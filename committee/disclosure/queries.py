"""Who has been given which of an event's sums, and what new ones would tell them (COMMITTEE-11)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from django.conf import settings
from django.db.models import Exists, OuterRef
from django.utils.text import get_text_list

from committee.disclosure.models import ReportedSum
from committee.disclosure.rules import Audience, Figure, Leak, Sum, leaks
from committee.members.models import Appointment, Declaration
from p232site.accounts.models import User
from p232site.audit.models import Entry
from p232site.core.amounts import ZERO
from p232site.core.errors import Refused
from p232site.market.models import Event

_Source = Callable[[UUID], Iterable[Sum]]
_sources: list[_Source] = []

# The audit entries that are written when a sum goes out.
_GIVING = (
    "totals.released",
    "event.sums_reported",
    "claim.payment_approved",
    "resharing.approved",
)
_MOST_WARNINGS = 5
_MOST_NAMED = 4


def gives_out(source: _Source) -> _Source:
    """Register a function that returns the sums that an app has given out for an event."""
    _sources.append(source)
    return source


@gives_out
def reported_sums(event_id: UUID) -> Iterator[Sum]:
    for each in ReportedSum.objects.filter(event=event_id):
        terms = {Figure(party, Decimal(amount)): times for party, amount, times in each.terms}
        yield Sum(each.name, Audience.PANEL, terms, each.rounded_to)


@dataclass(frozen=True)
class Verdict:
    """What some sums would give away. Its warnings name no Party and no amount."""

    event_id: UUID
    leaks: tuple[Leak, ...]
    warnings: tuple[str, ...]
    last_entry: int  # How far the audit record had got when the work began.

    @property
    def at_risk(self) -> Decimal:
        return max((leak.at_risk for leak in self.leaks), default=ZERO)

    def require_current(self) -> None:
        """Refuse if any sum has gone out since this was worked out. Call it under the lock."""
        if Entry.objects.filter(sequence__gt=self.last_entry, action__in=_GIVING).exists():
            raise Refused("Other figures went out while these were being checked. Try again.")


class Guard:
    """Checks sums against all that has gone out for an event. Use it before taking the lock."""

    def __init__(self, event_id: UUID) -> None:
        self._event_id = event_id
        self._last_entry = Entry.objects.values_list("sequence", flat=True).last() or 0
        self._given = [each for source in _sources for each in source(event_id)]

    def check(self, proposed: Sequence[Sum]) -> Verdict:
        parties = {figure.party for each in (*self._given, *proposed) for figure in each.terms}
        found: list[Leak] = []
        sentences: dict[frozenset[int], str] = {}
        for reader in (*_outsiders(self._given, proposed), *_members(self._event_id, parties)):
            for leak in reader.leaks(self._given, proposed):
                found.append(leak)
                # Readers come widest first, so each Party's risk is put at its worst.
                sentences.setdefault(leak.parties, reader.sentence(leak))
        warnings = list(dict.fromkeys(sentences.values()))
        if (more := len(warnings) - _MOST_WARNINGS) > 1:
            warnings[_MOST_WARNINGS:] = [f"There are {more:,} more warnings like these."]
        return Verdict(self._event_id, tuple(found), tuple(warnings), self._last_entry)


class _Reader(NamedTuple):
    name: str
    audiences: set[Audience]
    fewest: int
    hidden: frozenset[int] | None = None  # A member knows every other Party's figures.
    undeclared: frozenset[int] = frozenset()

    def leaks(self, given: Sequence[Sum], proposed: Sequence[Sum]) -> list[Leak]:
        old, new = ([s for s in sums if s.audience in self.audiences] for sums in (given, proposed))
        return leaks(old, new, fewest=self.fewest, hidden=self.hidden) if new else []

    def sentence(self, leak: Leak) -> str:
        # The newest come first, as the reader is deciding about those.
        sums = _in_words([each.name for each in reversed(leak.sums)], "other sums")
        if self.hidden is not None:
            why = "have not declared" if leak.parties <= self.undeclared else "have a conflict"
            return (
                f"{self.name} could work out the figure of one Party on which they {why}, "
                f"from {sums}, less the claims that they may see."
            )
        count = len(leak.parties)
        what = "one Party’s figure" if count == 1 else f"a sum of only {count} Parties’ figures"
        return f"{self.name} could work out {what} from {sums}."


def _outsiders(given: Sequence[Sum], proposed: Sequence[Sum]) -> Iterator[_Reader]:
    """Yield the readers who see no claims.

    They stand for each claimant too. A Party that could work out a rival's figure with the help of
    its own must first have had a sum of those two alone, which is already too few.
    """
    fewest = int(settings.P232_FEWEST_PARTIES)
    audiences = {each.audience for each in (*given, *proposed)}
    yield _Reader("Anyone", {Audience.PUBLIC}, fewest)
    if Audience.PAYERS in audiences:
        yield _Reader("Any Party that pays a share", {Audience.PUBLIC, Audience.PAYERS}, fewest)
    if Audience.PANEL in audiences:
        yield _Reader("The Panel", {Audience.PUBLIC, Audience.PANEL}, fewest)


def _members(event_id: UUID, parties: set[int]) -> Iterator[_Reader]:
    """Yield those who have sat since the event began, taking together any who know the same.

    Each counts twice: as they are, and as they will be once they have cleared every Party on which
    they have yet to declare. By then the sums cannot be taken back.
    """
    ended_before = Event.objects.filter(pk=event_id, starts_at__gte=OuterRef("ends_at"))
    seats = Appointment.objects.voting().exclude(Exists(ended_before))
    members = User.objects.filter(pk__in=seats.values("person")).order_by("name")
    declared: dict[tuple[UUID, bool], set[int]] = defaultdict(set)
    declarations = Declaration.objects.filter(person__in=members).order_by()
    for person, conflicted, party in declarations.values_list("person", "conflicted", "party"):
        declared[person, conflicted].add(party)
    names: dict[tuple[frozenset[int], frozenset[int]], list[str]] = defaultdict(list)
    for person, name in members.values_list("pk", "name"):
        conflicts = frozenset(parties & declared[person, True])
        undeclared = frozenset(parties - conflicts - declared[person, False])
        for hidden in dict.fromkeys([conflicts, conflicts | undeclared]):
            names[hidden, hidden - conflicts].append(name)
    fewest = min(int(settings.P232_FEWEST_PARTIES), 2)
    for (hidden, undeclared), people in names.items():
        if hidden:
            who = _in_words(people, "other members")
            yield _Reader(who, {Audience.PUBLIC, Audience.PANEL}, fewest, hidden, undeclared)


def _in_words(names: list[str], others: str) -> str:
    if (more := len(names) - _MOST_NAMED) > 1:
        names = [*names[:_MOST_NAMED], f"{more:,} {others}"]
    return get_text_list([*names], "and")
