"""Which Party an instruction belongs to, by the register and by the record (EVENT-7)."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from copy import copy
from datetime import date, datetime
from typing import NamedTuple, Self

from p232site.core.london import start_of_day
from p232site.core.periods import SettlementPeriod
from p232site.market.models import BMUnit, Event, Instruction, LeadPartyChange


class Lead(NamedTuple):
    """A Party that leads a BM Unit from `day` until the next Party does."""

    day: date
    party_id: int


class Ownership:
    """The register's history of some BM Units, read once."""

    def __init__(self, unit_ids: Collection[int]) -> None:
        units = BMUnit.objects.filter(pk__in=unit_ids)
        self._present = dict(units.values_list("pk", "lead_party"))
        self.changes: dict[int, list[LeadPartyChange]] = defaultdict(list)
        changes = LeadPartyChange.objects.filter(bm_unit__in=unit_ids)
        for each in changes.select_related("bm_unit", "from_party", "to_party"):
            self.changes[each.bm_unit_id].append(each)

    def lead_party_on(self, unit_id: int, day: date) -> int:
        """Return the Lead Party's key on `day`. A later file overrules an earlier from its date."""
        changes = self.changes[unit_id]
        for each in reversed(changes):
            if each.effective_on <= day:
                return each.to_party_id
        return changes[0].from_party_id if changes else self._present[unit_id]

    def leads(self, unit_id: int, first_day: date, until: datetime | None) -> list[Lead]:
        """Return the Parties that led the unit in turn, from `first_day`."""
        leads = [Lead(first_day, self.lead_party_on(unit_id, first_day))]
        for day in sorted(each.effective_on for each in self.changes[unit_id]):
            is_within = first_day < day and (until is None or start_of_day(day) < until)
            if is_within and (party_id := self.lead_party_on(unit_id, day)) != leads[-1].party_id:
                leads.append(Lead(day, party_id))
        return leads

    def leads_during(self, directed: Instruction) -> list[Lead]:
        return self.leads(directed.bm_unit_id, directed.led_from, directed.qualifying_until)

    def when_named(self, instruction: Instruction) -> Self:
        """Return the unit's history as it stood when the secretariat named this Party."""
        unit_id, seen = instruction.bm_unit_id, instruction.register_seen_id or 0
        earlier = copy(self)
        earlier._present = {unit_id: self.lead_party_on(unit_id, date.min)}
        earlier.changes = {unit_id: [each for each in self.changes[unit_id] if each.pk <= seen]}
        return earlier


def at_odds_with_register(
    instructions: Iterable[Instruction], ownership: Ownership | None = None
) -> Iterator[LeadPartyChange]:
    """Yield the latest change of each unit whose instruction disagrees with the register.

    Makes no query if given `ownership`, and instructions with their directions selected.
    """
    if not (instructions := list(instructions)):
        return
    ownership = ownership or Ownership({each.bm_unit_id for each in instructions})
    disputed = {each.bm_unit_id: None for each in instructions if _is_disputed(each, ownership)}
    for unit_id in disputed:
        yield from ownership.changes[unit_id][-1:]


def _is_disputed(instruction: Instruction, ownership: Ownership) -> bool:
    unit_id, party_id = instruction.bm_unit_id, instruction.lead_party_id
    if not instruction.direction_id:
        registered = ownership.lead_party_on(unit_id, instruction.given_on)
        return registered != party_id and not instruction.lead_party_reason
    if not instruction.qualifying_from:
        return False
    leads = ownership.leads_during(instruction)
    if not instruction.lead_party_reason:
        return any(each.party_id != party_id for each in leads)
    # The secretariat's reason answers what the register said then, and nothing loaded since.
    then = ownership.when_named(instruction)
    return any(
        ownership.lead_party_on(unit_id, day) not in (party_id, then.lead_party_on(unit_id, day))
        for day, _ in [*leads, *then.leads_during(instruction)]
    )


def further_hand_overs(held: Sequence[Instruction], ownership: Ownership) -> list[Lead]:
    """Return the register's hand-overs that follow on from a directed unit's instructions.

    Returns none if the register contradicts those instructions: a person must then decide.
    """
    *earlier, last = held
    if not last.qualifying_from or any(_is_disputed(each, ownership) for each in earlier):
        return []
    leads = ownership.leads_during(last)
    answered = ownership.when_named(last).leads_during(last) if last.lead_party_reason else []
    first_new = 1 + max((at for at, lead in enumerate(leads) if lead in answered), default=0)
    return leads[first_new:] if leads[first_new - 1].party_id == last.lead_party_id else []


def latest_change(unit: BMUnit, until: datetime | None) -> LeadPartyChange | None:
    """Return the last change loaded for the unit, of those that take effect before `until`."""
    changes = reversed(unit.lead_party_changes.all())
    return next((c for c in changes if not until or start_of_day(c.effective_on) < until), None)


def in_turn(instructions: Iterable[Instruction]) -> list[list[Instruction]]:
    """Group instructions by direction and BM Unit, each group in the order of its Parties."""
    groups = defaultdict(list)
    for each in sorted(instructions, key=lambda each: each.taken_over_on or date.min):
        groups[each.direction_id, each.bm_unit_id].append(each)
    return list(groups.values())


def shared_periods(
    event: Event, added: Sequence[Instruction]
) -> Iterator[tuple[Instruction, Instruction]]:
    """Pair each new instruction with another Party's that shares a unit and period with it."""
    held: dict[int, list[Instruction]] = defaultdict(list)
    for each in event.instructions.filter(bm_unit__in={new.bm_unit_id for new in added}):
        held[each.bm_unit_id].append(each)
    for new in added:
        rivals = (each for each in held[new.bm_unit_id] if each.lead_party_id != new.lead_party_id)
        if rival := next((each for each in rivals if _share_a_period(new, each)), None):
            yield new, rival
        held[new.bm_unit_id].append(new)


def linked_instructions(instruction: Instruction) -> list[Instruction]:
    """Return the instruction, and all to its unit that a chain of shared periods links to it."""
    others = instruction.event.instructions.filter(bm_unit=instruction.bm_unit_id)
    joined, apart = [instruction], list(others.exclude(pk=instruction.pk))
    for member in joined:  # the list grows during the loop, so that links are followed to their end
        joined += [each for each in apart if _share_a_period(member, each)]
        apart = [each for each in apart if each not in joined]
    return joined


def _share_a_period(one: Instruction, other: Instruction) -> bool:
    # Costs under a direction are claimed by heading, so two directions have no period to share.
    if one.direction_id or other.direction_id or not (one.ends_at and other.ends_at):
        return False
    return _opening(one) < other.ends_at and _opening(other) < one.ends_at


def _opening(instruction: Instruction) -> datetime:
    return SettlementPeriod.containing(instruction.starts_at).start
