"""What loading some files would change. Nothing here writes."""

from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

from p232site.market.models import CalendarOverride
from pricing.reference.models import Load
from pricing.reference.models.stores import STORES
from pricing.reference.queries.rate_history import refuse_contradicting_rates
from pricing.reference.readers.reading import Key, Kind, Reading, Value

_Sort = Literal["added", "revised", "held", "settled", "contradictions"]


class Difference(NamedTuple):
    before: Value
    after: Value
    earlier: "int | Plan | None"  # a load's id, or the plan for an earlier one of these files


@dataclass(eq=False)
class Plan:
    reading: Reading
    added: dict[Key, Value] = field(default_factory=dict)
    revised: dict[Key, Difference] = field(default_factory=dict)
    # Settled figures that are kept although Insights gives different ones.
    held: dict[Key, Difference] = field(default_factory=dict)
    # Unchanged figures that this file confirms as settled.
    settled: dict[Key, Value] = field(default_factory=dict)
    superseded: int = 0
    calendar: dict[date, bool] = field(default_factory=dict)  # days to become Business Days, or not
    outranked: int = 0  # figures from an earlier Settlement Run than the one that is held
    # Figures that suggest the file's kind was guessed wrongly.
    contradictions: dict[Key, Difference] = field(default_factory=dict)
    compared: int = 0  # how many figures were searched for those
    # A plan that sums up a large file lists a few examples of each sort, and counts the rest here.
    unlisted: Counter[_Sort] = field(default_factory=Counter)

    def count(self, sort: _Sort) -> int:
        return len(getattr(self, sort)) + self.unlisted[sort]

    def overlook_few_contradictions(self) -> None:
        """Let figures count against a guess only if more than half of those compared differ."""
        if 2 * self.count("contradictions") <= self.compared:
            self.contradictions, self.unlisted["contradictions"] = {}, 0

    @property
    def changes_figures(self) -> bool:
        return bool(self.added or self.revised or self.settled)

    @property
    def doubts(self) -> list[str]:
        """The evidence against the file's kind, where that kind is a guess."""
        if not self.contradictions:
            return self.reading.doubts
        is_rate = self.reading.kind is Kind.BANK_RATE
        what = "the rate in force on those days" if is_rate else "most of the figures it overlaps"
        return [*self.reading.doubts, f"It contradicts {what}."]

    @property
    def must_be_told(self) -> bool:
        return self.reading.must_be_told or bool(self.doubts)

    @property
    def writes(self) -> dict[Key, Value]:
        return {**self.settled, **{key: change.after for key, change in self.revised.items()}}


def plan_loading(readings: Sequence[Reading], *, replace_settled: bool = False) -> list[Plan]:
    """Work out what each file would change. Files apply in order, so a later revises an earlier."""
    plans = plan_part(readings, replace_settled=replace_settled)
    for plan in plans:
        plan.overlook_few_contradictions()
    # A file that may not hold Bank Rate at all is first asked about.
    if rates := [p.reading for p in plans if p.reading.kind is Kind.BANK_RATE and not p.doubts]:
        refuse_contradicting_rates(rates)
    return plans


def plan_part(readings: Sequence[Reading], *, replace_settled: bool) -> list[Plan]:
    """Plan some of each file's rows. Every contradiction is kept, to be weighed with the rest."""
    plans = [Plan(reading) for reading in readings]
    indicative = set(Load.objects.filter(indicative=True).values_list("id", flat=True))
    for kind in {reading.kind for reading in readings}:
        of_kind = [plan for plan in plans if plan.reading.kind == kind]
        _Planner(kind, indicative, replace_settled).fill(of_kind)
    for plan in plans:
        if plan.reading.kind is Kind.BANK_HOLIDAYS:
            plan.calendar = _calendar_changes(plan)
        if plan.reading.guess:
            plan.contradictions, plan.compared = _contradictions(plan.reading, readings)
    return plans


def _contradictions(
    guess: Reading, readings: Sequence[Reading]
) -> tuple[dict[Key, Difference], int]:
    """Return the figures that suggest a file's kind was guessed wrongly, and the number compared.

    The file is compared with stored data, and with other files whose kind is certain.
    """
    store, is_rate = STORES[guess.kind], guess.kind is Kind.BANK_RATE
    keys = [(date.min,), (date.max,)] if is_rate else guess.values
    known = {key: value for key, (value, _) in store.existing(keys).items()}
    for other in readings:
        if other.kind is guess.kind and not other.guess:
            known |= other.values
    if is_rate:
        known = _in_force(known, guess.values)
    shared = [key for key in guess.values if key in known]
    differing = {
        key: Difference(known[key], guess.values[key], None)
        for key in shared
        if not store.is_same_figure(known[key], store.completed(guess.values[key], known[key]))
    }
    return differing, len(shared)


def _in_force(changes: dict[Key, Value], days: Iterable[Key]) -> dict[Key, Value]:
    """Return the rate in force on each day, omitting days outside the known changes."""
    dates = sorted(changes)
    return {
        day: changes[dates[bisect(dates, day) - 1]]
        for day in days
        if dates and dates[0] <= day <= dates[-1]
    }


def _calendar_changes(plan: Plan) -> dict[date, bool]:
    """Return the days that a list of bank holidays would make, or stop being, Business Days.

    A date that the secretariat has overridden changes only if the list revises its own entry for
    it.
    """
    calendar = CalendarOverride.calendar()
    new = {key: value for key, value in plan.added.items() if key[0] not in calendar.overrides}
    return {
        day: not is_kept
        for (day,), (_, is_kept) in (new | plan.writes).items()
        if calendar.is_business_day(day) == is_kept and day.isoweekday() <= 5
    }


class _Planner:
    def __init__(self, kind: Kind, indicative_loads: set[int], replace_settled: bool) -> None:
        self.store = STORES[kind]
        self.indicative_loads = indicative_loads
        self.replace_settled = replace_settled
        self.current: dict[Key, tuple[Value, int | Plan | None]] = {}

    def fill(self, plans: list[Plan]) -> None:
        for plan in plans:
            self.current.update(self.store.existing(plan.reading.values))
        final = dict(self._already_final(plans)) if len(plans) > 1 else {}
        for plan in plans:
            if not self.current:
                plan.added = dict(plan.reading.values)
            else:
                for key, value in plan.reading.values.items():
                    self._compare(plan, key, value, final.get(key))
            if plan is not plans[-1]:
                self.current.update((k, (v, plan)) for k, v in (plan.added | plan.writes).items())

    def _already_final(self, plans: list[Plan]) -> Iterator[tuple[Key, Plan]]:
        """Yield each key whose stored figure is already what these files would leave it as.

        Earlier files must not revise such a figure, or loading the same files again would change it
        twice.
        """
        last: dict[Key, Plan] = {}
        for plan in sorted(plans, key=lambda p: self.replace_settled or not p.reading.indicative):
            last |= dict.fromkeys(plan.reading.values, plan)
        for key, (before, _) in self.current.items():
            if (
                key in last
                and self.store.completed(last[key].reading.values[key], before) == before
            ):
                yield key, last[key]

    def _compare(self, plan: Plan, key: Key, value: Value, final: Plan | None) -> None:
        if key not in self.current:
            plan.added[key] = value
            return
        before, earlier = self.current[key]
        was_indicative = (
            earlier.reading.indicative
            if isinstance(earlier, Plan)
            else earlier in self.indicative_loads
        )
        if value == before or (value := self.store.completed(value, before)) == before:
            if was_indicative and not plan.reading.indicative:
                plan.settled[key] = value
        elif self.store.outranks(before, value):
            plan.outranked += 1
        elif self.store.is_same_figure(before, value):
            plan.settled[key] = value
        elif plan.reading.indicative and not was_indicative and not self.replace_settled:
            plan.held[key] = Difference(before, value, earlier)
        elif final:
            plan.superseded += 1
        else:
            plan.revised[key] = Difference(before, value, earlier)
