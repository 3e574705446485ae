"""Dividing a directed BM Unit's days among the Parties that led it (EVENT-7)."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from itertools import pairwise
from uuid import UUID

from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.digests import digest_of_repr
from p232site.core.errors import Refused
from p232site.core.london import format_date, format_moment, london_date, start_of_day
from p232site.jobs.actions.mail import queue_mail
from p232site.market.actions.qualifying_periods import fit_to_direction
from p232site.market.models import BMUnit, Direction, Event, Instruction, Party
from p232site.market.queries.lead_parties import (
    Ownership,
    further_hand_overs,
    in_turn,
    latest_change,
)
from p232site.market.signals import instructions_changed

_Days = tuple[int, date | None, date | None]  # a Party, its first day and the next Party's


@change
def record_lead_parties(
    *,
    direction_id: UUID,
    bm_unit: BMUnit,
    first: Party,
    hand_overs: Sequence[tuple[date, Party]] = (),
    reason: str,
    by: User,
    now: datetime,
) -> list[Instruction]:
    """Record who led a directed unit throughout, in place of what is on record.

    `first` led it when the direction was given. Each hand-over is a later Party and its first day.
    """
    require_role(by, Role.SECRETARIAT)
    direction = Direction.objects.get(pk=direction_id)
    if not (held := in_turn(direction.instructions.filter(bm_unit=bm_unit))):
        raise Refused(f"{bm_unit} is not under direction {direction}.")
    if not reason.strip():
        raise Refused(f"Say how you know who led {bm_unit}.")
    hand_overs = sorted(hand_overs, key=lambda each: each[0])
    _check_hand_overs(direction, first, hand_overs)
    before = _days_of(held[0])
    named = [(None, first), *hand_overs]
    require_no_interest(by, {days[0] for days in before} | {party.pk for _, party in named})
    kept, surplus = held[0][: len(named)], held[0][len(named) :]
    Instruction.objects.filter(pk__in=[each.pk for each in surplus]).delete()
    kept += [_another(kept[0]) for _ in named[len(kept) :]]
    seen = latest_change(bm_unit, direction.claimable_until)
    for each, (day, party) in zip(kept, named, strict=True):
        each.lead_party, each.taken_over_on = party, day
        each.lead_party_reason, each.register_seen = reason.strip(), seen
    _save(direction, kept, before, reason.strip(), by, now)
    return kept


def follow_register(instructions: Iterable[Instruction], *, by: User | None, now: datetime) -> None:
    """Record the register's hand-overs that contradict nothing on record. Call inside a change.

    Pass all of a direction's instructions to a unit, or none of them.
    """
    directed = [each for each in instructions if each.direction_id]
    if not directed:
        return
    ownership = Ownership({each.bm_unit_id for each in directed})
    for held in in_turn(directed):
        if (further := further_hand_overs(held, ownership)) and held[0].direction:
            added = [_another(held[0], lead_party_id=pk, taken_over_on=day) for day, pk in further]
            _save(held[0].direction, held + added, _days_of(held), "By the register.", by, now)


def require_no_interest(user: User, party_ids: Iterable[int]) -> None:
    if Party.objects.filter(pk__in=party_ids, memberships__user=user).exists():
        raise Refused("You belong to one of these Parties. A colleague must do this.")


def _check_hand_overs(
    direction: Direction, first: Party, hand_overs: Sequence[tuple[date, Party]]
) -> None:
    given_on, end = london_date(direction.given_at), direction.claimable_until
    for day, _ in hand_overs:
        if day <= given_on:
            raise Refused(
                f"The direction was given on {format_date(given_on)}. Name the Party that led the "
                "unit on that day first, and give only later hand-overs."
            )
        if end and start_of_day(day) >= end:
            raise Refused(
                f"Nothing can be claimed after {format_moment(end)}, so leave out the hand-over "
                f"on {format_date(day)}."
            )
    for (since, seller), (day, buyer) in pairwise([(given_on, first), *hand_overs]):
        if since == day:
            raise Refused(f"Two Parties cannot both take the unit over on {format_date(day)}.")
        if seller == buyer:
            raise Refused(f"{buyer} already led the unit before {format_date(day)}.")


def _another(like: Instruction, **details: object) -> Instruction:
    shared = ("event_id", "bm_unit_id", "basis", "reference")
    return Instruction(**{name: getattr(like, name) for name in shared}, **details)


def _days_of(held: Sequence[Instruction]) -> list[_Days]:
    return [(each.lead_party_id, each.taken_over_on, each.handed_over_on) for each in held]


def _save(
    direction: Direction,
    held: Sequence[Instruction],
    before: list[_Days],
    reason: str,
    by: User | None,
    now: datetime,
) -> None:
    """Save one unit's instructions, each ending where the next starts, and tell their Parties."""
    event, unit = direction.event, held[0].bm_unit
    for each, end in zip(held, [*(each.taken_over_on for each in held[1:]), None], strict=True):
        each.handed_over_on = end
        fit_to_direction(each, direction)
        each.save()
    after = _days_of(held)
    details = {"direction": str(direction), "bm_unit": unit.code, "was": before, "reason": reason}
    trail.record("direction.unit_led", subject=event, by=by, at=now, parties=after, **details)
    if party_ids := {days[0] for days in set(before) ^ set(after)}:
        event.once_instructed.add(*party_ids - {days[0] for days in after})
        instructions_changed.send(Event, event=event, party_ids=party_ids, by=by, now=now)
        queue_mail(
            "directed_unit_changed_hands",
            to=User.objects.filter(is_active=True, memberships__party__in=party_ids),
            key=f"hand-over:{held[0].pk}:{digest_of_repr((after, now))[:16]}",
            context={"direction": direction, "unit": unit},
        )
