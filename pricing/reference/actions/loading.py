"""Loads reference data, whole or not at all. Loading the same data again changes nothing."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext, suppress
from datetime import datetime
from decimal import Decimal
from typing import Any

from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.bulk import insert_rows
from p232site.core.changes import change, changing
from p232site.core.periods import SettlementPeriod
from p232site.files.tables import Source
from p232site.jobs.actions import queue
from p232site.jobs.models import Job
from p232site.market.actions.loss_zones import register_placings
from p232site.market.models import CalendarOverride
from p232site.market.signals import calendar_changed
from pricing.reference.actions import staging
from pricing.reference.actions.register_history import keeping_history
from pricing.reference.documents.load_reports import Report, refuse_doubtful
from pricing.reference.documents.planned import Planned
from pricing.reference.models import Load, Revision
from pricing.reference.models.stores import STORES
from pricing.reference.queries.load_plans import Plan
from pricing.reference.readers import Kind, Reading, read_files
from pricing.reference.readers.reading import BY_UNIT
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


def load_readings(
    *, readings: Sequence[Reading], replace_settled: bool = False, by: User | None, now: datetime
) -> list[Report]:
    """Save the readings and report on each. `by` is None for a command, which needs no role."""
    _require_secretariat(by)
    while True:
        with suppress(staging.Overtaken):
            planned = Planned(readings, replace_settled=replace_settled)
            return finish_loading(planned, write_volumes(planned, by=by, now=now), by=by, now=now)


def write_volumes(
    planned: Planned,
    *,
    by: User | None,
    now: datetime,
    progress: Callable[[int], None] = lambda rows: None,
) -> dict[Plan, Load]:
    """Write the volumes, which nobody sees until `finish_loading`. May raise `Overtaken`."""
    if not (plans := [plan for plan in planned.volume_plans if plan.changes_figures]):
        return {}
    refuse_doubtful(planned.plans())
    with changing():
        _require_secretariat(by)
        staging.require_latest(planned.after)
        loads = {plan: _start_load(plan, by, now) for plan in plans}
    staging.write_unseen(planned, loads, progress)
    return loads


@change
def finish_loading(
    planned: Planned, written: Mapping[Plan, Load], *, by: User | None, now: datetime
) -> list[Report]:
    """Show the volumes that were `written`, and save the other files. May raise `Overtaken`."""
    _require_secretariat(by)
    if planned.volume_plans:
        staging.require_latest(planned.after)
    plans, loads = planned.plans(), dict(written)
    refuse_doubtful(plans)
    for plan in plans:
        if plan.changes_figures:
            if plan.reading.kind not in BY_UNIT:
                loads[plan] = _start_load(plan, by, now)
                _write(plan, loads, by, now)
            _finish_load(plan, loads[plan], by, now)
        if plan.calendar:
            _amend_calendar(plan, by, now)
        if plan.reading.placings:
            register_placings(plan.reading.placings)
    if loads and staging.has_hidden_rows():
        queue.enqueue(staging.remove_hidden_rows, priority=Job.Priority.LOW)
    for kind in dict.fromkeys(plan.reading.kind for plan in loads):
        reference_data_changed.send(Load, kind=kind, by=by, now=now)
    return [planned.report_on(plan) for plan in plans]


def _require_secretariat(by: User | None) -> None:
    if by is not None:
        require_role(by, Role.SECRETARIAT)


def _facts_of(plan: Plan) -> dict[str, Any]:
    counts = {"added": plan.count("added"), "revised": plan.count("revised")}
    return {"kind": plan.reading.kind, "name": plan.reading.name[:255], **counts}


def _start_load(plan: Plan, by: User | None, now: datetime) -> Load:
    return Load.every.create(
        **_facts_of(plan),
        state=Load.State.WRITING,
        indicative=plan.reading.indicative,
        loaded_by=by,
        loaded_at=now,
    )


def _write(plan: Plan, loads: dict[Plan, Load], by: User | None, now: datetime) -> None:
    kind = plan.reading.kind
    with keeping_history(plan.reading, now, by) if kind is Kind.BM_UNITS else nullcontext():
        STORES[kind].write(plan.added, plan.writes, loads[plan])
    insert_rows(Revision, staging.REVISION_COLUMNS, staging.revisions_in(plan, loads))


def _finish_load(plan: Plan, load: Load, by: User | None, now: datetime) -> None:
    hides_rows = plan.reading.kind in BY_UNIT and (plan.revised or plan.settled)
    load.state = Load.State.REPLACING if hides_rows else Load.State.DONE
    load.save(update_fields=["state"])
    trail.record("reference.loaded", subject=load, by=by, at=now, **_facts_of(plan))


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
