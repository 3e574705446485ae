"""Loads reference data in one transaction. Loading the same data again changes nothing."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from datetime import datetime
from decimal import Decimal

from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.bulk import insert_rows
from p232site.core.changes import change
from p232site.core.periods import SettlementPeriod
from p232site.files.tables import Source
from p232site.market.actions.loss_zones import register_placings
from p232site.market.models import CalendarOverride
from p232site.market.signals import calendar_changed
from pricing.reference.actions.register_history import keeping_history
from pricing.reference.documents.load_reports import Report, refuse_doubtful, report
from pricing.reference.models import Load, Revision
from pricing.reference.models.stores import STORES
from pricing.reference.queries.load_plans import Plan, plan_loading
from pricing.reference.readers import Kind, Reading, read_files
from pricing.reference.signals import reference_data_changed


def load_files(sources: Iterable[Source], *, by: User | None, now: datetime) -> list[Report]:
    return load_readings(readings=read_files(sources), by=by, now=now)


def load_prices(
    prices: Mapping[SettlementPeriod, tuple[Decimal, Decimal]],
    *,
    source: str,
    by: User | None,
    now: datetime,
) -> Report:
    """Load sell and buy prices that come from no file, such as a rehearsal's."""
    reading = Reading(Kind.PRICES, source, {period: pair for period, pair in prices.items()})  # noqa: C416
    return load_readings(readings=[reading], by=by, now=now)[0]


@change
def load_readings(
    *, readings: Sequence[Reading], replace_settled: bool = False, by: User | None, now: datetime
) -> list[Report]:
    """Save the readings and report on each. `by` is None for a command, which needs no role."""
    if by is not None:
        require_role(by, Role.SECRETARIAT)
    plans = plan_loading(readings, replace_settled=replace_settled)
    refuse_doubtful(plans)
    loads: dict[Plan, Load] = {}
    for plan in plans:
        if plan.added or plan.revised or plan.settled:
            loads[plan] = _write(plan, loads, by, now)
        if plan.calendar:
            _amend_calendar(plan, by, now)
        if plan.reading.placings:
            register_placings(plan.reading.placings)
    for kind in dict.fromkeys(plan.reading.kind for plan in loads):
        reference_data_changed.send(Load, kind=kind, by=by, now=now)
    return [report(plan) for plan in plans]


def _write(plan: Plan, loads: dict[Plan, Load], by: User | None, now: datetime) -> Load:
    kind, store = plan.reading.kind, STORES[plan.reading.kind]
    facts = {
        "kind": kind,
        "name": plan.reading.name[:255],
        "added": len(plan.added),
        "revised": len(plan.revised),
    }
    load = Load.objects.create(
        **facts, indicative=plan.reading.indicative, loaded_by=by, loaded_at=now
    )
    with keeping_history(plan.reading, now, by) if kind is Kind.BM_UNITS else nullcontext():
        store.write(plan.added, plan.writes, load)
    revisions = (
        (
            kind.item(key),
            store.describe(before),
            store.describe(after),
            loads[earlier].pk if isinstance(earlier, Plan) else earlier,
            load.pk,
        )
        for key, (before, after, earlier) in plan.revised.items()
    )
    insert_rows(Revision, ["item", "before", "after", "earlier_load_id", "load_id"], revisions)
    trail.record("reference.loaded", subject=load, by=by, at=now, **facts)
    return load


def _amend_calendar(plan: Plan, by: User | None, now: datetime) -> None:
    for day, is_business_day in plan.calendar.items():
        name, _ = plan.reading.values[day,]
        reason = f"{name}: {'left out of' if is_business_day else 'in'} the published list"
        override, _ = CalendarOverride.objects.update_or_create(
            day=day, defaults={"is_business_day": is_business_day, "reason": reason}
        )
        trail.record(
            "calendar.changed", subject=override, by=by, at=now, day=day, business=is_business_day
        )
    calendar_changed.send(CalendarOverride, by=by, now=now)
