"""The rehearsal's events, with their instructions, directions and prices."""

from datetime import date, datetime, time, timedelta

from committee.rehearsal.cast import PARTIES, Cast
from p232site.core.london import london_date, london_instant, start_of_day
from p232site.core.periods import SettlementPeriod
from p232site.market.actions.directions import record_direction
from p232site.market.actions.events import record_event, set_resumption
from p232site.market.actions.instructions import record_instructions
from p232site.market.models import BMUnit, Direction, Event, Instruction
from p232site.market.queries.instructions import NewInstruction
from p232site.market.rules.panel_minutes import Minute
from pricing.imbalance.actions.approval import approve_price, choose_price
from pricing.imbalance.actions.derivation import derive_price

HOUR = timedelta(hours=1)
_DIRECTED = ["T_XALPHA-1", "T_XBRAVO-1", "T_XBRAVO-2", "T_XGOLF-1"]


def panel_minute(at: datetime) -> Minute:
    return Minute(london_date(at), f"Rehearsal Panel {at:%y%m}/01")


def total_shutdown(cast: Cast, *, name: str, day: date) -> Event:
    """Record a Total Shutdown from 06:10 to 20:00 on `day`, with its price and instructions."""
    began = london_instant(datetime.combine(day, time(6, 10)))
    resumes = london_instant(datetime.combine(day, time(20)))
    secretary = cast.secretary
    event = record_event(
        kind=Event.Kind.TOTAL_SHUTDOWN, name=name, began_at=began, by=secretary, now=began + HOUR
    )
    price = derive_price(event_id=event.pk, by=secretary, now=began + 2 * HOUR)
    choose_price(price_id=price.pk, minute=panel_minute(began), by=secretary, now=began + 3 * HOUR)
    approve_price(
        price_id=price.pk,
        approved_on=day,
        reference="Rehearsal approval",
        by=cast["authority"],
        now=began + 5 * HOUR,
    )
    event = set_resumption(
        event_id=event.pk,
        period=SettlementPeriod.containing(resumes),
        minute=panel_minute(began),
        by=secretary,
        now=resumes - 3 * HOUR,
    )
    units = BMUnit.objects.filter(lead_party__code__in=PARTIES)
    # Units are called on one after another as the system is rebuilt, for four hours each.
    starts = {unit: event.starts_at + (1 + place) * HOUR for place, unit in enumerate(units)}
    instructions = [
        NewInstruction(unit, Instruction.Basis.OC9_4_7_4, start, start + 4 * HOUR)
        for unit, start in starts.items()
    ]
    record_instructions(
        event_id=event.pk, instructions=instructions, by=cast["operator"], now=resumes
    )
    return event


def fuel_security(cast: Cast, *, name: str, day: date) -> Direction:
    """Record an open-ended Security Period, and a direction to three Parties the day before."""
    begins = start_of_day(day)
    given = begins - 12 * HOUR
    event = record_event(
        kind=Event.Kind.FUEL_SECURITY, name=name, began_at=begins, by=cast.secretary, now=given
    )
    return record_direction(
        event_id=event.pk,
        kind=Direction.Kind.GENERATOR,
        reference="REHEARSAL/1",
        text="Run on distillate in place of gas, and hold fourteen days' stock, until told not to.",
        given_at=given,
        starts_at=begins,
        bm_units=BMUnit.objects.filter(code__in=_DIRECTED),
        by=cast.secretary,
        now=given,
    )
