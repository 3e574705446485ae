"""Recording what BM Units were told to do, and asking who was told what (EVENT-4)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from uuid import UUID

from p232site.accounts.models import Role, User
from p232site.accounts.roles import require_role
from p232site.audit import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.jobs.mail import queue_mail
from p232site.market.models import BMUnit, Event, Instruction
from p232site.market.periods import SettlementPeriod, periods_touched
from p232site.market.qualifying import qualify
from p232site.market.signals import instructions_changed

RECORDERS = (Role.SECRETARIAT, Role.SYSTEM_OPERATOR)

# A mistyped year would otherwise put thousands of periods into a Party's claim.
_FURTHEST_AHEAD = timedelta(days=31)

_Span = tuple[datetime, datetime]


@dataclass(frozen=True)
class NewInstruction:
    bm_unit: BMUnit
    basis: str
    starts_at: datetime
    ends_at: datetime
    reference: str = ""
    text: str = ""

    def check(self, now: datetime) -> None:
        if self.ends_at <= self.starts_at:
            raise Refused(f"The instruction to {self.bm_unit} must end after it starts.")
        if self.ends_at > now + _FURTHEST_AHEAD:
            raise Refused(
                f"The instruction to {self.bm_unit} ends more than {_FURTHEST_AHEAD.days} days "
                "from now. Check the date."
            )
        if self.basis == Instruction.Basis.DIRECTION:
            raise Refused("A black start instruction is given under the Grid Code.")


@change
def record_instructions(
    *, event_id: UUID, instructions: Sequence[NewInstruction], by: User, now: datetime
) -> list[Instruction]:
    """Return those that were new: one already on record is not doubled."""
    require_role(by, *RECORDERS)
    event = Event.objects.get(pk=event_id)
    if not event.is_black_start:
        raise Refused("In a Fuel Security event, BM Units are named in a direction.")
    for new in instructions:
        new.check(now)
    added = [Instruction(**vars(new)) for new in not_on_record(event, instructions)]
    return add_instructions(event, added, by=by, now=now)


def not_on_record(event: Event, instructions: Sequence[NewInstruction]) -> list[NewInstruction]:
    known = set(event.instructions.values_list("bm_unit", "basis", "starts_at", "ends_at"))
    unknown = []
    for new in instructions:
        if (identity := (new.bm_unit.pk, new.basis, new.starts_at, new.ends_at)) not in known:
            known.add(identity)
            unknown.append(new)
    return unknown


@change
def remove_instruction(*, instruction_id: UUID, reason: str, by: User, now: datetime) -> None:
    """For one recorded in error. The audit record keeps what it said."""
    require_role(by, *RECORDERS)
    instruction = Instruction.objects.filter(pk=instruction_id).first()
    if instruction is None:
        raise Refused("That instruction has already been removed.")
    event = instruction.event
    details = _facts(instruction) | {"reason": reason}
    event.once_instructed.add(instruction.lead_party_id)
    instruction.delete()
    trail.record("instruction.removed", subject=event, by=by, at=now, **details)
    _spread_word(event, {instruction.lead_party_id}, by=by, now=now)


def add_instructions(
    event: Event, instructions: list[Instruction], *, by: User, now: datetime
) -> list[Instruction]:
    """Store them against each unit's present Lead Party. Call it inside a change."""
    if not instructions:
        return []
    units = BMUnit.objects.in_bulk({instruction.bm_unit_id for instruction in instructions})
    for instruction in instructions:
        instruction.event = event
        instruction.lead_party_id = units[instruction.bm_unit_id].lead_party_id
        qualify(instruction, event)
    Instruction.objects.bulk_create(instructions)
    facts = [_facts(instruction) for instruction in instructions]
    trail.record("instructions.recorded", subject=event, by=by, at=now, instructions=facts)
    _spread_word(event, {each.lead_party_id for each in instructions}, by=by, now=now)
    return instructions


def instructed_periods(event: Event, party_id: int) -> dict[BMUnit, list[SettlementPeriod]]:
    """Each unit and period that a Black Start claim must cover (G3.3.3), in order and once."""
    instructions = event.instructions.qualifying().filter(lead_party_id=party_id)
    spans: defaultdict[BMUnit, set[_Span]] = defaultdict(set)
    for each in instructions.select_related("bm_unit").order_by("bm_unit__code"):
        if each.qualifying_from and each.qualifying_until:
            spans[each.bm_unit].add((each.qualifying_from, each.qualifying_until))

    @cache  # hundreds of units may share the same few spans
    def expand(found: frozenset[_Span]) -> list[SettlementPeriod]:
        return sorted({period for span in found for period in periods_touched(*span)})

    return {unit: expand(frozenset(found)) for unit, found in spans.items()}


def _spread_word(event: Event, party_ids: set[int], *, by: User, now: datetime) -> None:
    instructions_changed.send(Event, event=event, party_ids=party_ids, by=by, now=now)
    # Once the time to claim is running, a Party must not be left to notice for itself.
    if event.ends_at and event.ends_at < now:
        queue_mail(
            "instructions_changed",
            to=User.objects.filter(is_active=True, memberships__party__in=party_ids),
            key=f"instructions:{event.pk}:{now:%Y-%m-%dT%H}",
            context={"event": event},
        )


def _facts(instruction: Instruction) -> dict[str, object]:
    names = ("basis", "starts_at", "ends_at", "reference", "text")
    return {"bm_unit": instruction.bm_unit.code} | {n: getattr(instruction, n) for n in names}
