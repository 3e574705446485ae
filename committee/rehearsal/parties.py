"""What the rehearsal's Lead Parties do."""

from datetime import datetime, timedelta
from decimal import Decimal

from claims.actions.drafts import save_statement, start_claim
from claims.actions.evidence import add_evidence
from claims.actions.fuel_security import add_directors_statement, save_costs
from claims.actions.lodging import lodge_claim
from claims.actions.schedule import save_schedule
from claims.models import Claim
from claims.schedules.rules.lines import Line
from committee.rehearsal.cast import Cast
from p232site.accounts.models import User
from p232site.core.amounts import VOLUME_PLACES, round_half_away, round_money
from p232site.core.periods import SettlementPeriod
from p232site.files.actions.storage import store_file
from p232site.files.models import StoredFile
from p232site.market.models import BMUnit, Direction, Event
from p232site.market.queries.instructions import instructed_periods

# The share of its capacity that a unit reaches in each period after it is called on.
_RAMP = [Decimal(share) for share in ("0", "0.15", "0.4", "0.65", "0.8", "0.9", "0.9", "0.85")]


def draft_black_start(cast: Cast, handle: str, event: Event, *, at: datetime) -> Claim:
    by, party = cast[handle], cast.party_of(handle)
    claim = start_claim(event_id=event.pk, party_id=party.pk, by=by, now=at)
    save_statement(
        claim_id=claim.pk,
        statement="We started our plant on the System Operator's instruction and picked up demand "
        "in blocks. Fuel was bought on the day, at the prices in the attached invoice.",
        other_changes="Each unit was held at hot standby for half an hour before it was loaded.",
        by=by,
        now=at,
    )
    lines = [
        _line(unit, period, share)
        for unit, periods in instructed_periods(event, party.pk).items()
        for period, share in zip(periods, _RAMP, strict=False)
    ]
    save_schedule(claim_id=claim.pk, lines=lines, by=by, now=at)
    attach(claim, "instructions.txt", "The instructions we received", by=by, at=at)
    attach(claim, "fuel-invoice.txt", "Fuel invoice", by=by, at=at)
    return claim


def lodge_black_start(cast: Cast, handle: str, event: Event, *, at: datetime) -> Claim:
    draft = draft_black_start(cast, handle, event, at=at - timedelta(hours=2))
    return lodge_claim(claim_id=draft.pk, by=cast[handle], now=at)


def lodge_interim(cast: Cast, handle: str, direction: Direction, *, at: datetime) -> Claim:
    by, party = cast[handle], cast.party_of(handle)
    claim = start_claim(
        event_id=direction.event_id, party_id=party.pk, direction_id=direction.pk, by=by, now=at
    )
    statement = "We bought distillate at short notice, and burned it in place of cheaper gas."
    save_statement(claim_id=claim.pk, statement=statement, by=by, now=at)
    costs = {
        "fuel": (Decimal("182400.00"), Decimal("1264310.55")),
        "emissions": (Decimal(0), Decimal("96218.20")),
        "maintenance": (Decimal("14750.00"), Decimal("41000.00")),
    }
    save_costs(claim_id=claim.pk, costs=costs, by=by, now=at)
    add_directors_statement(
        claim_id=claim.pk,
        file=_document(claim, "directors-statement.txt", "The director's statement", at),
        director="Dana Director",
        amount=sum((before + during for before, during in costs.values()), Decimal(0)),
        by=by,
        now=at,
    )
    attach(claim, "distillate-invoice.txt", "Distillate invoice", by=by, at=at)
    return lodge_claim(claim_id=claim.pk, by=by, now=at)


def attach(claim: Claim, name: str, description: str, *, by: User, at: datetime) -> None:
    stored = _document(claim, name, description, at)
    add_evidence(claim_id=claim.pk, file=stored, description=description, by=by, now=at)


def _document(claim: Claim, name: str, description: str, at: datetime) -> StoredFile:
    content = f"{description}, for {claim.reference}. A rehearsal document: not real.\n"
    return store_file(content.encode(), name=name, now=at)


def _line(unit: BMUnit, period: SettlementPeriod, share: Decimal) -> Line:
    capacity = unit.generation_capacity_mw or Decimal(0)
    volume = round_half_away(capacity * share / 2, VOLUME_PLACES)
    return Line(
        unit.code,
        *period,
        fuel=round_money(volume * Decimal("287.35")),
        standby=round_money(Decimal(0) if share else capacity * 95),
        other=round_money(capacity * Decimal("12.40")),
        volume_mwh=volume,
    )
