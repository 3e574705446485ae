"""Adds as many Parties to the rehearsal's open event as a national shutdown would involve."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import product
from typing import TypeVar

from claims.models import Claim
from claims.schedules.queries.stored_lines import read_lines
from committee.casework.actions.desk import assign_claim, count_warnings
from committee.members.actions.declarations import declare_no_conflict
from committee.rehearsal.cast import REGISTER_HEADINGS, Cast, signatory_for
from committee.rehearsal.events import HOUR
from committee.rehearsal.hearings import Hearings
from committee.rehearsal.parties import lodge_black_start
from committee.rehearsal.paying import share_the_cost
from committee.rehearsal.tariffs import crowd_fuel_type, crowd_tariff
from committee.rehearsal.volumes import load_as_metered
from committee.sittings.actions import agenda
from committee.sittings.models import Motion, Sitting
from p232site.files.tables import csv_bytes, open_document
from p232site.market.actions.instructions import record_instructions
from p232site.market.models import BMUnit, Event, Instruction, Party
from p232site.market.queries.instructions import NewInstruction
from pricing.reference.actions.loading import load_files

_Item = TypeVar("_Item")
# A progress callback takes what is being made, how many are done, and how many there are.
Report = Callable[[str, int, int], None]

_TREES = "Alder Birch Cedar Damson Elm Fir Hazel Juniper Larch Maple Oak Pine Rowan Willow Yew"
_PLACES = "Bank Brook Cliff Dale Fell Ford Gate Heath Hill Marsh Mere Moor Ridge Vale Wood"
_PLANT = ("Power", "Plant", "Works", "Energy", "Generation")
_NAMES = [
    f"{tree} {place} Example {plant} Ltd"
    for plant, place, tree in product(_PLANT, _PLACES.split(), _TREES.split())
]


def add_crowd(
    cast: Cast, hearings: Hearings, event: Event, *, count: int, now: datetime, report: Report
) -> None:
    """Add `count` Parties. In every ten, eight have lodged, one has not, and one has no account."""

    def counted(what: str, items: Sequence[_Item]) -> Iterator[_Item]:
        for done, item in enumerate(items, start=1):
            yield item
            report(what, done, len(items))

    parties = _instruct(cast, event, count, now)
    for person in [*cast.members, cast["expert"]]:
        declare_no_conflict(party_ids=[party.pk for party in parties], by=person, now=now)
    signing = {party.code: signatory_for(party) for at, party in enumerate(parties) if at % 10 != 9}
    everyone = replace(cast, people=cast.people | signing)
    lodging = [(at, party.code) for at, party in enumerate(parties) if at % 10 < 8]
    claims = [
        lodge_black_start(
            everyone,
            code,
            event,
            at=now - timedelta(days=6, minutes=-5 * at),
            tariff=crowd_tariff(at),
        )
        for at, code in counted("Lodging claims", lodging)
    ]
    inflated = [c for c, (at, _) in zip(claims, lodging, strict=True) if crowd_tariff(at).invoiced]
    _load_metered_volumes(claims, now)
    referred = [claim for at, claim in enumerate(claims) if at % 4 != 3]
    for at, claim in enumerate(counted("Referring them", referred)):
        hearings.refer(claim, at=now - timedelta(days=2))
        owner = cast["secretary2" if at % 2 else "secretary"]
        assign_claim(claim_id=claim.pk, owner=owner, by=cast.secretary, now=now)
        if at % 3 == 0 and claim in inflated:  # These are decided below. The rest are left to find.
            hearings.cut_to_invoice(claim, at=now - 30 * HOUR)
        if at % 3 != 2:
            hearings.assess(claim, at=now - 30 * HOUR)
    with hearings.in_session(*referred[::3], at=(held := now - 26 * HOUR)):
        for claim in counted("Deciding some", referred[::3]):
            item = claim.agenda_items.get()
            hearings.carry(item, kind=Motion.Kind.DETERMINE, claim_id=claim.pk, at=held)
    sitting = Sitting.objects.get(closed_at=None)
    listed = [claim.pk for claim in referred[1::3]]
    agenda.add_claims(sitting_id=sitting.pk, claim_ids=listed, by=cast.secretary, now=now)
    share_the_cost(cast, event, at=now)
    count_warnings(now, most=None)


def _instruct(cast: Cast, event: Event, count: int, now: datetime) -> list[Party]:
    rows = [
        [
            *(f"T_XP{number:04}-1", "Unit 1", name, f"XP{number:04}", 20 + number * 37 % 480, -5),
            crowd_fuel_type(number - 1),
        ]
        for number, name in enumerate(_NAMES[:count], start=1)
    ]
    register = open_document(csv_bytes(REGISTER_HEADINGS, rows), name="Fictional BM Units")
    load_files([register], by=None, now=now)
    units = list(BMUnit.objects.filter(code__in=[row[0] for row in rows]))
    starts = {unit: event.starts_at + (1 + at % 9) * HOUR for at, unit in enumerate(units)}
    instructions = [
        NewInstruction(unit, Instruction.Basis.OC9_4_7_4, start, start + 4 * HOUR)
        for unit, start in starts.items()
    ]
    record_instructions(event_id=event.pk, instructions=instructions, by=cast["operator"], now=now)
    return [unit.lead_party for unit in units]


def _load_metered_volumes(claims: list[Claim], now: datetime) -> None:
    """Load metered volumes. One claim in eleven states less volume than was metered."""
    lines = [
        line._replace(volume_mwh=round(line.volume_mwh * Decimal("1.25" if at % 11 == 1 else 1), 3))
        for at, claim in enumerate(claims)
        for line in (read_lines(claim.schedule) if claim.schedule else ())
    ]
    load_as_metered(lines, now)
