"""What Elexon has published of each unit's output, and how much of an event it covers."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime
from uuid import UUID

from django.db.models import Exists, Max, Min, OuterRef, Q, QuerySet

from p232site.core.errors import Refused
from p232site.core.london import london_date
from p232site.core.periods import SettlementPeriod, periods_touched
from p232site.market.models import Event, Instruction
from pricing.reference.models import MeteredVolume, NotifiedVolume
from pricing.rules.volumes import Published, run_order

Place = tuple[str, date, int]


def published_volumes(
    units: Collection[str], first_day: date, last_day: date
) -> dict[Place, Published]:
    among = {"bm_unit__in": units, "day__range": (first_day, last_day)}
    place = ("bm_unit", "day", "period")
    metered = MeteredVolume.objects.filter(**among).values_list(*place, "volume", "run")
    found = {row[:3]: Published(*row[3:]) for row in metered}
    for *key, volume in NotifiedVolume.objects.filter(**among).values_list(*place, "volume"):
        found[*key,] = found.get((*key,), Published())._replace(notified=volume)
    return found


def instructed_units(event: Event) -> "QuerySet[Instruction, str]":
    codes = event.instructions.qualifying().values_list("bm_unit__code", flat=True)
    return codes.order_by("bm_unit__code").distinct()


def events_with_metered_volumes(events: Collection[Event], now: datetime) -> set[UUID]:
    """Return the ids of the events on whose days any instructed unit has a metered volume."""
    has_volume = Q(pk__in=[])
    for event in events:
        days = event.first_day, SettlementPeriod.last_before(event.ends_at or now).day
        held = MeteredVolume.objects.filter(bm_unit=OuterRef("bm_unit__code"), day__range=days)
        has_volume |= Q(Exists(held), event=event)
    instructions = Instruction.objects.qualifying().filter(has_volume).order_by()
    return set(instructions.values_list("event", flat=True).distinct())


def instructed_days(event: Event, now: datetime) -> tuple[list[str], date, date]:
    """Return the event's instructed units, and the first and last instructed days up to today."""
    span = event.instructions.qualifying().aggregate(
        start=Min("qualifying_from"), end=Max("qualifying_until")
    )
    if span["start"] is None:
        raise Refused(f"{event} has no instructions yet, so there are no volumes to fetch.")
    last = SettlementPeriod.last_before(min(span["end"] or now, now)).day
    return list(instructed_units(event)), min(london_date(span["start"]), last), last


@dataclass(frozen=True)
class UnitCover:
    """How many of a unit's instructed periods have each kind of figure."""

    code: str
    periods: int
    metered: int
    notified: int
    runs: list[str]


def volume_coverage(event: Event, units: Collection[str], now: datetime) -> list[UnitCover]:
    periods: dict[str, set[SettlementPeriod]] = defaultdict(set)
    instructions = event.instructions.qualifying().filter(bm_unit__code__in=units)
    for code, start, end in instructions.values_list(
        "bm_unit__code", "qualifying_from", "qualifying_until"
    ):
        periods[code].update(periods_touched(start or now, end or now))
    days = {period.day for each in periods.values() for period in each}
    published = published_volumes(units, min(days), max(days)) if days else {}
    cover = []
    for code in units:
        found = [published.get((code, *period), Published()) for period in periods[code]]
        metered = sum(each.metered is not None for each in found)
        notified = sum(each.notified is not None for each in found)
        runs = sorted({each.run for each in found if each.run}, key=run_order)
        cover.append(UnitCover(code, len(found), metered, notified, runs))
    return cover
