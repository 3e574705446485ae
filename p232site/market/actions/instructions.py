"""Recording, removing and reassigning what BM Units were told to do (EVENT-4, EVENT-7)."""

from collections.abc import Sequence
from datetime import datetime
from uuid import UUID

from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.jobs.actions.mail import queue_mail
from p232site.market.actions.hand_overs import require_no_interest
from p232site.market.actions.qualifying_periods import qualify
from p232site.market.models import Event, Instruction, InstructionBatch, Party
from p232site.market.queries.instructions import RECORDERS, NewInstruction, attribute, unrecorded
from p232site.market.queries.lead_parties import latest_change, linked_instructions
from p232site.market.signals import instructions_changed


@change
def record_instructions(
    *, event_id: UUID, instructions: Sequence[NewInstruction], by: User, now: datetime
) -> list[Instruction]:
    """Record black start instructions and return the new ones, skipping any already on record."""
    require_role(by, *RECORDERS)
    event = Event.objects.get(pk=event_id)
    if not event.is_black_start:
        raise Refused("In a Fuel Security event, BM Units are named in a direction.")
    for new in instructions:
        new.check(now)
    if any(new.lead_party for new in instructions):
        require_role(by, Role.SECRETARIAT)
    if len(fresh := unrecorded(event, instructions)) > 1:
        batch = event.instruction_batches.create(recorded_by=by, recorded_at=now)
        for instruction in fresh:
            instruction.batch = batch
    return add_instructions(event, fresh, by=by, now=now)


@change
def undo_instructions(*, batch_id: UUID, reason: str, by: User, now: datetime) -> int:
    """Remove the instructions that one upload added, and return how many there were."""
    require_role(by, *RECORDERS)
    batch = InstructionBatch.objects.get(pk=batch_id)
    if not (instructions := list(batch.instructions.select_related("bm_unit"))):
        raise Refused("Those instructions have already been removed.")
    _remove(batch.event, instructions, reason, by, now)
    return len(instructions)


@change
def remove_instruction(*, instruction_id: UUID, reason: str, by: User, now: datetime) -> None:
    """Remove an instruction recorded in error. The audit record keeps what it said."""
    require_role(by, *RECORDERS)
    instruction = Instruction.objects.filter(pk=instruction_id).first()
    if instruction is None:
        raise Refused("That instruction has already been removed.")
    if instruction.has_changed_hands:
        raise Refused(
            f"{instruction.bm_unit} has changed hands under this direction. The secretariat must "
            "first record that one Party led it throughout."
        )
    _remove(instruction.event, [instruction], reason, by, now)


def _remove(
    event: Event, instructions: list[Instruction], reason: str, by: User, now: datetime
) -> None:
    party_ids = {each.lead_party_id for each in instructions}
    event.once_instructed.add(*party_ids)
    entries = [(event, _facts(each) | {"reason": reason}) for each in instructions]
    Instruction.objects.filter(pk__in=[each.pk for each in instructions]).delete()
    trail.record_each("instruction.removed", entries, by=by, at=now)
    _notify_change(event, party_ids, by=by, now=now)


@change
def name_lead_party(
    *, instruction_id: UUID, party: Party, reason: str, by: User, now: datetime
) -> list[Instruction]:
    """Reassign an instruction, and any that share a period with it, to `party` (EVENT-7)."""
    require_role(by, Role.SECRETARIAT)
    instruction = Instruction.objects.filter(pk=instruction_id).first()
    if instruction is None:
        raise Refused("That instruction has been removed.")
    if not reason.strip():
        raise Refused(f"Say how you know that {party} led {instruction.bm_unit} at the time.")
    event, moved = instruction.event, linked_instructions(instruction)
    before = {each.lead_party_id for each in moved}
    require_no_interest(by, {*before, party.pk})
    seen = latest_change(instruction.bm_unit, instruction.qualifying_until)
    for each in moved:
        each.lead_party, each.lead_party_reason, each.register_seen = party, reason.strip(), seen
        each.save()
    facts = [_facts(each) for each in moved]
    trail.record("instructions.reassigned", subject=event, by=by, at=now, instructions=facts)
    if losing := before - {party.pk}:
        event.once_instructed.add(*losing)
        _notify_change(event, {*losing, party.pk}, by=by, now=now)
    return moved


def add_instructions(
    event: Event, instructions: list[Instruction], *, by: User, now: datetime
) -> list[Instruction]:
    """Save instructions, each against its unit's Lead Party at the time. Call inside a change."""
    if not instructions:
        return []
    attribute(event, instructions)
    for instruction in instructions:
        instruction.event = event
        qualify(instruction, event)
    Instruction.objects.bulk_create(instructions)
    facts = [_facts(instruction) for instruction in instructions]
    trail.record("instructions.recorded", subject=event, by=by, at=now, instructions=facts)
    _notify_change(event, {each.lead_party_id for each in instructions}, by=by, now=now)
    return instructions


def _notify_change(event: Event, party_ids: set[int], *, by: User, now: datetime) -> None:
    instructions_changed.send(Event, event=event, party_ids=party_ids, by=by, now=now)
    # The time to claim runs from the event's end, so mail the Parties about any later change.
    if event.ends_at and event.ends_at < now:
        queue_mail(
            "instructions_changed",
            to=User.objects.filter(is_active=True, memberships__party__in=party_ids),
            key=f"instructions:{event.pk}:{now:%Y-%m-%dT%H}",
            context={"event": event},
        )


def _facts(instruction: Instruction) -> dict[str, object]:
    names = [
        "basis",
        "starts_at",
        "ends_at",
        "reference",
        "text",
        "lead_party_id",
        "lead_party_reason",
    ]
    return {"bm_unit": instruction.bm_unit.code} | {n: getattr(instruction, n) for n in names}
