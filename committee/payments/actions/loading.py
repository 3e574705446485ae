"""Loading an event's settlement data and shares. Read the file first, outside the change."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404

from claims.schedules.actions.price_changes import mark_stale
from claims.schedules.models import Schedule, SettlementData
from committee.members.models import events_open_to
from committee.payments.actions.holds import review_holds_soon
from committee.payments.models import Payment, Shares
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.market.models import Event, Party


@change
def load_settlement_data(
    *,
    event_id: UUID,
    kind: SettlementData.Kind,
    rows: list[list[Any]],
    settlement_run: str,
    file_name: str,
    by: User,
    now: datetime,
) -> SettlementData:
    """Store settlement data and revalue claims under review. Determinations keep their own data."""
    event = _event_for(by, event_id)
    held = SettlementData.latest_for(event.pk).get(kind)
    if held and (held.rows, held.settlement_run) == (rows, settlement_run):
        return held
    data = SettlementData.objects.create(
        event=event,
        kind=kind,
        number=SettlementData.objects.filter(event=event, kind=kind).count() + 1,
        settlement_run=settlement_run,
        file_name=file_name,
        rows=rows,
        loaded_by=by,
        loaded_at=now,
    )
    mark_stale(Schedule.objects.filter(event=event, for_committee=True))
    details = {"kind": kind, "run": settlement_run, "file": file_name, "rows": len(rows)}
    trail.record("settlement_data.loaded", subject=event, by=by, at=now, **details)
    return data


@change
def load_shares(
    *,
    event_id: UUID,
    weights: Mapping[str, Decimal],
    basis: str = Shares.Basis.CREDITED_ENERGY,
    source: str,
    file_name: str,
    by: User,
    now: datetime,
) -> Shares:
    """Store who pays for the event's unpaid awards, and hold open instructions on other shares."""
    event = _event_for(by, event_id)
    by_energy = basis == Shares.Basis.CREDITED_ENERGY
    if event.is_black_start != by_energy or basis == Shares.Basis.AS_PAID:
        raise Refused(
            "A Black Start payment is shared by credited energy (G3.3.7), and a Fuel Security "
            "award as the Authority directs (G5.8.1)."
        )
    names = dict(Party.objects.filter(code__in=weights).values_list("code", "name"))
    held = Shares.objects.in_force(event)
    if held and (held.weights, held.basis, held.source, held.names) == (
        weights,
        basis,
        source,
        names,
    ):
        return held
    shares = Shares.objects.create(
        event=event,
        number=event.shares.uploaded().count() + 1,
        first_day=event.first_day,
        basis=basis,
        source=source,
        file_name=file_name,
        figures={party: f"{weight.normalize():f}" for party, weight in weights.items()},
        names=names,
        loaded_by=by,
        loaded_at=now,
    )
    details = {"basis": basis, "source": source, "file": file_name, "parties": len(weights)}
    trail.record("shares.loaded", subject=event, by=by, at=now, **details)
    review_holds_soon(Payment.objects.filter(claim__event=event), now)
    return shares


def _event_for(by: User, event_id: UUID) -> Event:
    require_role(by, Role.SECRETARIAT)
    return get_object_or_404(events_open_to(by), pk=event_id)
