"""What the rehearsal's Lead Parties do."""

from collections.abc import Mapping, Sequence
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
from committee.rehearsal.invoices import Invoice, invoices_pdf
from committee.rehearsal.tariffs import FUEL_SUPPLIER, WORKS_SUPPLIER, Tariff, invoices_for
from p232site.accounts.models import User
from p232site.core.amounts import VOLUME_PLACES, ZERO, round_half_away, round_money
from p232site.core.london import london_date
from p232site.core.periods import SettlementPeriod
from p232site.files.actions.storage import store_file
from p232site.files.models import StoredFile
from p232site.market.models import BMUnit, Direction, Event, Party
from p232site.market.queries.instructions import instructed_periods

# The share of its capacity that a unit reaches in each period after it is called on.
_RAMP = [Decimal(share) for share in ("0", "0.15", "0.4", "0.65", "0.8", "0.9", "0.9", "0.85")]
_USUAL_TARIFF = Tariff()

_Costs = Mapping[str, tuple[Decimal, Decimal]]
_BRAVOS_COSTS = {
    "fuel": (Decimal("182400.00"), Decimal("1264310.55")),
    "emissions": (Decimal(0), Decimal("96218.20")),
    "maintenance": (Decimal("14750.00"), Decimal("41000.00")),
}
_GOODS = {
    "fuel": (FUEL_SUPPLIER, "Distillate"),
    "emissions": ("Example Carbon Brokers Ltd", "Emissions allowances"),
    "maintenance": (WORKS_SUPPLIER, "Work on the burners"),
}


def lines_of(event: Event, party: Party, tariff: Tariff = _USUAL_TARIFF) -> list[Line]:
    """Return what the Party's instructed units did, and what that cost."""
    return [
        _line(unit, period, share, tariff)
        for unit, periods in instructed_periods(event, party.pk).items()
        for period, share in zip(periods, _RAMP, strict=False)
    ]


def draft_black_start(
    cast: Cast, handle: str, event: Event, *, at: datetime, tariff: Tariff = _USUAL_TARIFF
) -> Claim:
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
    lines = lines_of(event, party, tariff)
    save_schedule(claim_id=claim.pk, lines=lines, by=by, now=at)
    attach(claim, "instructions.txt", "The instructions we received", by=by, at=at)
    _attach_invoices(claim, "fuel-invoice.pdf", list(invoices_for(lines, tariff)), by=by, at=at)
    return claim


def lodge_black_start(
    cast: Cast, handle: str, event: Event, *, at: datetime, tariff: Tariff = _USUAL_TARIFF
) -> Claim:
    draft = draft_black_start(cast, handle, event, at=at - timedelta(hours=2), tariff=tariff)
    return lodge_claim(claim_id=draft.pk, by=cast[handle], now=at)


def lodge_interim(
    cast: Cast, handle: str, direction: Direction, *, at: datetime, costs: _Costs = _BRAVOS_COSTS
) -> Claim:
    by, party = cast[handle], cast.party_of(handle)
    claim = start_claim(
        event_id=direction.event_id, party_id=party.pk, direction_id=direction.pk, by=by, now=at
    )
    statement = "We bought distillate at short notice, and burned it in place of cheaper gas."
    save_statement(claim_id=claim.pk, statement=statement, by=by, now=at)
    save_costs(claim_id=claim.pk, costs=costs, by=by, now=at)
    add_directors_statement(
        claim_id=claim.pk,
        file=_document(claim, "directors-statement.txt", "The director's statement", at),
        director="Dana Director",
        amount=sum((before + during for before, during in costs.values()), Decimal(0)),
        by=by,
        now=at,
    )
    invoices = [_interim_invoice(heading, *amounts) for heading, amounts in costs.items()]
    _attach_invoices(claim, "distillate-invoice.pdf", invoices, by=by, at=at)
    return lodge_claim(claim_id=claim.pk, by=by, now=at)


def attach(claim: Claim, name: str, description: str, *, by: User, at: datetime) -> None:
    stored = _document(claim, name, description, at)
    add_evidence(claim_id=claim.pk, file=stored, description=description, by=by, now=at)


def _interim_invoice(heading: str, before: Decimal, during: Decimal) -> Invoice:
    supplier, goods = _GOODS[heading]
    amounts = {"before": before, "during": during}
    items = [
        (f"{goods}, {when} the Security Period", each) for when, each in amounts.items() if each
    ]
    return Invoice(heading, supplier, items)


def _attach_invoices(
    claim: Claim, name: str, invoices: Sequence[Invoice], *, by: User, at: datetime
) -> None:
    number, customer = claim.reference.rpartition("-")[2], claim.party.name
    content = invoices_pdf(invoices, customer=customer, number=number, day=london_date(at))
    add_evidence(
        claim_id=claim.pk,
        file=store_file(content, name=name, now=at),
        description="Invoices for the fuel and the other costs",
        supports={invoice.heading: invoice.total for invoice in invoices},
        by=by,
        now=at,
    )


def _document(claim: Claim, name: str, description: str, at: datetime) -> StoredFile:
    content = f"{description}, for {claim.reference}. A rehearsal document: not real.\n"
    return store_file(content.encode(), name=name, now=at)


def _line(unit: BMUnit, period: SettlementPeriod, share: Decimal, tariff: Tariff) -> Line:
    capacity = unit.generation_capacity_mw or Decimal(0)
    volume = round_half_away(capacity * share / 2, VOLUME_PLACES)
    energy = round_money(volume * tariff.energy)
    return Line(
        unit.code,
        *period,
        fuel=energy if tariff.heading == "fuel" else ZERO,
        electricity=ZERO if tariff.heading == "fuel" else energy,
        standby=round_money(Decimal(0) if share else capacity * tariff.standby),
        other=round_money(capacity * tariff.other),
        volume_mwh=volume,
    )
