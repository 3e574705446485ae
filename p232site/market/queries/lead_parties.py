"""Which Party an instruction belongs to: the one that led the unit when it was given (EVENT-7)."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, datetime

from p232site.core.periods import SettlementPeriod
from p232site.market.models import BMUnit, Event, Instruction, LeadPartyChange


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


def at_odds_with_register(
    instructions: Iterable[Instruction], ownership: Ownership | None = None
) -> Iterator[LeadPartyChange]:
    """Yield the latest change of each unit whose instruction disagrees with the register."""
    if not (unexplained := [each for each in instructions if not each.lead_party_reason]):
        return
    ownership = ownership or Ownership({each.bm_unit_id for each in unexplained})
    disputed = {
        each.bm_unit_id: None
        for each in unexplained
        if ownership.lead_party_on(each.bm_unit_id, each.given_on) != each.lead_party_id
    }
    for unit_id in disputed:
        yield from ownership.changes[unit_id][-1:]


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
