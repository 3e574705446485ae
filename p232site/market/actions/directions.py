"""The Secretary of State's directions in a Fuel Security event (EVENT-5, EVENT-6)."""

from collections.abc import Collection
from datetime import datetime, timedelta
from uuid import UUID

from django.db.models import ProtectedError

from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_moment
from p232site.market.actions.hand_overs import follow_register, require_no_interest
from p232site.market.actions.instructions import add_instructions
from p232site.market.actions.notices import announce
from p232site.market.actions.qualifying_periods import fit_to_direction
from p232site.market.models import BMUnit, Direction, Event, Instruction
from p232site.market.signals import instructions_changed

LEAST_NOTICE = timedelta(hours=48)

_Kind = Direction.Kind


@change
def record_direction(
    *,
    event_id: UUID,
    kind: str,
    reference: str,
    text: str,
    given_at: datetime,
    starts_at: datetime,
    ends_at: datetime | None = None,
    bm_units: Collection[BMUnit] = (),
    by: User,
    now: datetime,
) -> Direction:
    """Record and announce a direction. One to Generators names the BM Units that may claim."""
    require_role(by, Role.SECRETARIAT)
    event = Event.objects.get(pk=event_id)
    direction = Direction(
        event=event,
        kind=_Kind(kind),
        reference=reference,
        text=text,
        given_at=given_at,
        starts_at=starts_at,
        ends_at=ends_at,
    )
    _check_fits_event(direction, now)
    _check_span(direction)
    if bool(bm_units) != direction.is_to_generators:
        raise Refused("Name the BM Units for a direction to Generators, and for no other kind.")
    direction.save()
    details = {"kind": kind, "given_at": given_at, "starts_at": starts_at, "ends_at": ends_at}
    trail.record("direction.recorded", subject=event, by=by, at=now, reference=reference, **details)
    _instruct_units(direction, bm_units, by=by, now=now)
    announce(event, f"Direction {reference} given", _public_copy(direction), now=now)
    return direction


@change
def add_directed_units(
    *, direction_id: UUID, bm_units: Collection[BMUnit], by: User, now: datetime
) -> list[Instruction]:
    """Add BM Units that were left off when the direction was recorded."""
    require_role(by, Role.SECRETARIAT)
    direction = Direction.objects.get(pk=direction_id)
    if not direction.is_to_generators:
        raise Refused("Only a direction to Generators names BM Units.")
    return _instruct_units(direction, bm_units, by=by, now=now)


@change
def end_direction(
    *, direction_id: UUID, notice_given_at: datetime, ends_at: datetime, by: User, now: datetime
) -> Direction:
    """End a single-price or price-limits direction, which needs at least 48 hours' notice."""
    require_role(by, Role.SECRETARIAT)
    direction = Direction.objects.get(pk=direction_id)
    if not direction.ends_by_notice:
        raise Refused("Only a direction under G4.2 or G4.3 is ended by notice.")
    if direction.ends_at == ends_at:
        raise Refused(f"{direction} is already recorded as ending then.")
    if direction.ends_at and direction.ends_at <= notice_given_at:
        raise Refused(f"{direction} had already ended, on {format_moment(direction.ends_at)}.")
    if not direction.given_at <= notice_given_at <= now:
        raise Refused("The notice must have been given after the direction, and by now.")
    direction.ends_at = ends_at
    _check_span(direction, notice_given_at)
    direction.save()
    details = {"reference": str(direction), "notice_given_at": notice_given_at, "ends_at": ends_at}
    trail.record("direction.ended", subject=direction.event, by=by, at=now, **details)
    text = (
        f"By notice given on {format_moment(notice_given_at)}, the Secretary of State ends "
        f"direction {direction} on {format_moment(ends_at)}."
    )
    announce(direction.event, f"End of direction {direction}", text, now=now)
    return direction


@change
def correct_direction(
    *,
    direction_id: UUID,
    given_at: datetime,
    starts_at: datetime,
    ends_at: datetime | None = None,
    reason: str,
    by: User,
    now: datetime,
) -> Direction:
    """Correct the dates of a direction to Generators, which cannot be removed once claimed on."""
    require_role(by, Role.SECRETARIAT)
    direction = Direction.objects.get(pk=direction_id)
    if not direction.is_to_generators:
        raise Refused("Remove this direction, and record it again with the right dates.")
    instructions = list(direction.instructions.all())
    party_ids = {each.lead_party_id for each in instructions}
    require_no_interest(by, party_ids)
    dates = {"given_at": given_at, "starts_at": starts_at, "ends_at": ends_at}
    if (was := {name: getattr(direction, name) for name in dates}) == dates:
        raise Refused("That is what is already recorded.")
    if not reason.strip():
        raise Refused("Say why the dates were wrong.")
    direction.given_at, direction.starts_at, direction.ends_at = given_at, starts_at, ends_at
    _check_fits_event(direction, now)
    _check_span(direction)
    direction.save()
    for each in instructions:
        fit_to_direction(each, direction)
        each.save()
    event, details = direction.event, {"reference": str(direction), "was": was, "reason": reason}
    trail.record("direction.corrected", subject=event, by=by, at=now, **details, **dates)
    follow_register(instructions, by=by, now=now)
    text = f"{_public_copy(direction)}\n\nReason for the correction: {reason}"
    announce(event, f"Dates of direction {direction} corrected", text, now=now)
    instructions_changed.send(Event, event=event, party_ids=party_ids, by=by, now=now)
    return direction


@change
def remove_direction(*, direction_id: UUID, reason: str, by: User, now: datetime) -> None:
    """Remove a direction recorded in error, unless a Party has begun to claim under it."""
    require_role(by, Role.SECRETARIAT)
    direction = Direction.objects.get(pk=direction_id)
    event = direction.event
    party_ids = {each.lead_party_id for each in direction.instructions.all()}
    direction.instructions.all().delete()
    try:
        direction.delete()
    except ProtectedError as error:
        raise Refused(f"{direction} cannot be removed: other records now rest on it.") from error
    details = {"reference": direction.reference, "text": direction.text, "reason": reason}
    trail.record("direction.removed", subject=event, by=by, at=now, **details)
    announce(event, f"Direction {direction} was recorded in error", reason, now=now)
    instructions_changed.send(Event, event=event, party_ids=party_ids, by=by, now=now)


def _check_fits_event(direction: Direction, now: datetime) -> None:
    event = direction.event
    if event.is_black_start:
        raise Refused("Directions belong to a Fuel Security event.")
    if direction.is_to_generators and not event.has_claims:
        raise Refused("A civil emergency has no directions to Generators, and no claims (G4.1.1).")
    if event.directions.filter(reference__iexact=direction.reference).exclude(pk=direction.pk):
        raise Refused(f"Direction {direction} is already recorded for this event.")
    if direction.given_at > now:
        raise Refused("A direction cannot be recorded before it is given.")
    if direction.is_to_generators and event.has_ended(direction.starts_at):
        raise Refused("A direction to Generators must start before the Security Period ends.")


def _check_span(direction: Direction, notice_given_at: datetime | None = None) -> None:
    start, end = direction.starts_at, direction.ends_at
    if start < direction.given_at:
        raise Refused("A direction cannot take effect before it was given.")
    if end and end <= start:
        raise Refused(f"The direction must end after it takes effect, on {format_moment(start)}.")
    if direction.kind == _Kind.CREDIT_PRICE and end is None:
        raise Refused("A direction under G4.4 says how long it applies: give its end.")
    earliest = (notice_given_at or direction.given_at) + LEAST_NOTICE
    if direction.ends_by_notice and end and end < earliest:
        raise Refused(
            "Its end needs at least 48 hours' notice, so it cannot be before "
            f"{format_moment(earliest)}."
        )
    if direction.kind == _Kind.SINGLE_PRICE:
        others = direction.event.directions.filter(kind=direction.kind).exclude(pk=direction.pk)
        others = others.exclude(ends_at__lte=start)
        if other := (others.filter(starts_at__lt=end) if end else others).first():
            raise Refused(f"Direction {other} already applies the single price then (G4.2.4).")


def _instruct_units(
    direction: Direction, bm_units: Collection[BMUnit], *, by: User, now: datetime
) -> list[Instruction]:
    named = set(direction.instructions.values_list("bm_unit", flat=True))
    instructions = [
        Instruction(
            direction=direction,
            bm_unit=unit,
            basis=Instruction.Basis.DIRECTION,
            reference=direction.reference,
            starts_at=direction.starts_at,
            ends_at=direction.ends_at,
        )
        for unit in dict.fromkeys(bm_units)
        if unit.pk not in named
    ]
    added = add_instructions(direction.event, instructions, by=by, now=now)
    follow_register(added, by=by, now=now)
    return added


def _public_copy(direction: Direction) -> str:
    given = f"The Secretary of State gave this direction on {format_moment(direction.given_at)}."
    if direction.is_to_generators:
        # The direction's text and units would reveal who can claim, so they are not published.
        return f"{given} It is to Generators, whose Lead Parties can sign in to read it."
    until = format_moment(direction.ends_at) if direction.ends_at else "further notice"
    span = f"from {format_moment(direction.starts_at)} until {until}"
    return f"{direction.get_kind_display()}, {span}. {given}\n\n{direction.text}"
