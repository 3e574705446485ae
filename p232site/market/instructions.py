"""Recording what BM Units were told to do, and asking who was told what (EVENT-4)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from itertools import islice
from uuid import UUID

from p232site.accounts.models import Role, User
from p232site.accounts.roles import require_role
from p232site.audit import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_moment
from p232site.jobs.mail import queue_mail
from p232site.market.lead_parties import Ownership, bound_up_with, shared_periods
from p232site.market.models import BMUnit, Event, Instruction, Party
from p232site.market.periods import SettlementPeriod, periods_touched
from p232site.market.qualifying import qualify
from p232site.market.signals import instructions_changed

RECORDERS = (Role.SECRETARIAT, Role.SYSTEM_OPERATOR)

# A mistyped year would otherwise put thousands of periods into a Party's claim.
_FURTHEST_AHEAD = timedelta(days=31)

_CLASHES_NAMED = 20

_Span = tuple[datetime, datetime]


@dataclass(frozen=True)
class NewInstruction:
    bm_unit: BMUnit
    basis: str
    starts_at: datetime
    ends_at: datetime
    reference: str = ""
    text: str = ""
    lead_party: Party | None = None  # in place of the one that the register gives
    lead_party_reason: str = ""

    def check(self, now: datetime) -> None:
        if bool(self.lead_party) != bool(self.lead_party_reason.strip()):
            raise Refused("To name another Lead Party, give both its Party ID and the reason.")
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
    if any(new.lead_party for new in instructions):
        require_role(by, Role.SECRETARIAT)
    return add_instructions(event, unrecorded(event, instructions), by=by, now=now)


def unrecorded(event: Event, instructions: Sequence[NewInstruction]) -> list[Instruction]:
    """Those that are new, not yet saved."""
    return [Instruction(**vars(new)) for new in not_on_record(event, instructions)]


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


@change
def name_lead_party(
    *, instruction_id: UUID, party: Party, reason: str, by: User, now: datetime
) -> list[Instruction]:
    """Give an instruction to another Party, with those that share a period with it (EVENT-7)."""
    require_role(by, Role.SECRETARIAT)
    instruction = Instruction.objects.filter(pk=instruction_id).first()
    if instruction is None:
        raise Refused("That instruction has been removed.")
    if not reason.strip():
        raise Refused(f"Say how you know that {party} led {instruction.bm_unit} at the time.")
    event, moved = instruction.event, bound_up_with(instruction)
    before = {each.lead_party_id for each in moved}
    if Party.objects.filter(pk__in={*before, party.pk}, memberships__user=by).exists():
        raise Refused("You belong to one of these Parties. A colleague must do this.")
    for each in moved:
        each.lead_party, each.lead_party_reason = party, reason.strip()
        each.save()
    facts = [_facts(each) for each in moved]
    trail.record("instructions.reassigned", subject=event, by=by, at=now, instructions=facts)
    if losing := before - {party.pk}:
        event.once_instructed.add(*losing)
        _spread_word(event, {*losing, party.pk}, by=by, now=now)
    return moved


def attribute(event: Event, instructions: Sequence[Instruction]) -> None:
    """Give each new instruction its Lead Party, or refuse them all. Nothing is saved."""
    ownership = Ownership({each.bm_unit_id for each in instructions})
    for each in instructions:
        if not each.lead_party_reason:
            each.lead_party_id = ownership.lead_party_on(each.bm_unit_id, each.given_on)
    clashes = [
        f"The instruction to {new.bm_unit} from {format_moment(new.starts_at)} would be "
        f"{new.lead_party}'s, but shares a Settlement Period with one to {held.lead_party}. A "
        "period belongs to one Party, so the secretariat must name the same Party for both."
        for new, held in islice(shared_periods(event, instructions), _CLASHES_NAMED)
    ]
    if clashes:
        raise Refused(*clashes)


def add_instructions(
    event: Event, instructions: list[Instruction], *, by: User, now: datetime
) -> list[Instruction]:
    """Store each against the Party that led its unit at the time. Call it inside a change."""
    if not instructions:
        return []
    attribute(event, instructions)
    for instruction in instructions:
        instruction.event = event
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
