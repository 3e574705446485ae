"""Which part of an instruction entitles its Lead Party to claim (EVENT-4, EVENT-5)."""

from datetime import datetime

from p232site.core.london import start_of_day
from p232site.market.models import Direction, Event, Instruction

_Basis = Instruction.Basis

_FIELDS = ["qualifying_from", "qualifying_until", "disqualification"]


def qualify(instruction: Instruction, event: Event) -> None:
    """Set the instruction's qualifying span, and the reason for any part that does not qualify."""
    start, end = instruction.starts_at, _earlier(instruction.ends_at, event.ends_at)
    opens = _counts_from(instruction, event)
    counts = opens is not None and (end is None or max(start, opens) < end)
    instruction.qualifying_from = max(start, opens) if opens and counts else None
    instruction.qualifying_until = end if counts else None
    instruction.disqualification = _reason(instruction, event)


def fit_to_direction(instruction: Instruction, direction: Direction) -> None:
    """Set the instruction's span to its Party's part of the direction, and qualify it (EVENT-7)."""
    taken, handed = (
        start_of_day(day) if day else None
        for day in (instruction.taken_over_on, instruction.handed_over_on)
    )
    start, end = direction.starts_at, _earlier(direction.ends_at, handed)
    if taken and taken > direction.given_at:
        start = taken
    elif end and end <= start:
        start = direction.given_at  # it led the unit only while the direction was anticipated
    instruction.direction = direction
    instruction.starts_at, instruction.ends_at = start, max(start, end) if end else None
    qualify(instruction, direction.event)


def requalify(event: Event) -> None:
    """Recompute the event's qualifying spans, once for each distinct provision and span."""
    kinds = event.instructions.order_by().values("direction_id", "basis", "starts_at", "ends_at")
    for alike in list(kinds.distinct()):
        example = Instruction(**alike)
        qualify(example, event)
        event.instructions.filter(**alike).update(
            **{name: getattr(example, name) for name in _FIELDS}
        )


def _counts_from(instruction: Instruction, event: Event) -> datetime | None:
    if instruction.direction and event.has_ended(instruction.direction.starts_at):
        return None
    if instruction.basis == _Basis.DIRECTION:
        return instruction.starts_at  # costs may be incurred in anticipation (G5.2.1)
    if instruction.basis == _Basis.BC2_9_1_2_E_I:
        return event.starts_at
    return None if instruction.basis == _Basis.OTHER else event.suspended_from


def _reason(instruction: Instruction, event: Event) -> str:
    start, end = instruction.starts_at, instruction.ends_at
    if instruction.basis == _Basis.OTHER:
        return "Only instructions under OC9.4.7.4, BC2.7 or BC2.9 count (G3.3.1C)."
    if instruction.has_changed_hands and not instruction.qualifying_from:
        return "The Party did not lead the unit while the direction applied."
    if end is None or instruction.basis == _Basis.DIRECTION:
        return "" if instruction.qualifying_from else "It starts after the Security Period ended."
    if end <= event.starts_at or event.has_ended(start):
        return "It lies outside the Black Start Period (G3.3.1C)."
    reasons = []
    if start < event.starts_at or (event.ends_at and end > event.ends_at):
        reasons.append("Part of it lies outside the Black Start Period.")
    if instruction.qualifying_from != max(start, event.starts_at):
        reasons.append(
            "While the market is not suspended, only instructions under BC2.9.1.2(e)(i) count "
            "(G3.3.1C(b))."
        )
    return " ".join(reasons)


def _earlier(*moments: datetime | None) -> datetime | None:
    return min(filter(None, moments), default=None)
