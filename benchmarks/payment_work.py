"""The bulk work of paying an event's awards, for a benchmark to time or to run beside a claimant.

`awards_to_pay` builds the event. Each other function does its own set-up on that event, and returns
the work itself to be called later. They may come in any order, but `recording_run_paid` goes last,
since it leaves nothing to pay.
"""

from collections import defaultdict
from collections.abc import Callable
from copy import copy
from datetime import date, timedelta
from itertools import count
from typing import Any
from uuid import UUID, uuid4

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.utils import timezone

from benchmarks import inputs
from benchmarks.world import World
from claims.actions.lifecycle import reopen_claim
from claims.models import Claim, NotifiedDeadline
from committee.casework.actions.reasons import give_reasons
from committee.decisions.actions.deciding import determine_claim
from committee.decisions.actions.proposals import proposal_for
from committee.payments.actions import runs
from committee.payments.actions.holds import review_all_holds
from committee.payments.actions.loading import load_shares
from committee.payments.models import Payment, Run
from committee.payments.queries.accounts import Account
from committee.payments.queries.runs import RunBook
from p232site.accounts.models import Role, RoleGrant, User
from p232site.audit.models import Entry
from p232site.core.london import london_date
from p232site.files.tables import csv_bytes, open_document
from p232site.jobs.models import Job, Mail
from p232site.market.models import BMUnit, Event, Party
from pricing.reference.actions.loading import load_files

Work = Callable[[], object]

_Rows = dict[type[models.Model], list[Any]]
_references = count()


def awards_to_pay(world: World, awards: int = 400) -> Event:
    """Record a shutdown with shares, and one determined award for each of so many Parties.

    The first award is made by the real actions, and its rows are copied for the other Parties.
    """
    first, *others = parties = world.parties[:awards]
    units = {party: party.bm_units.all()[0] for party in parties}
    event = world.shutdown(units.values(), periods=24)
    world.committee  # noqa: B018 (made now, so that its rows are not copied)
    before = {model: set(model._base_manager.values_list("pk", flat=True)) for model in _copied()}
    world.determine(world.assess(world.lodge(world.complete(world.start(event, first)))))
    rows = {
        model: list(model._base_manager.filter(pk__in=new))
        for model, old in before.items()
        if (new := set(model._base_manager.values_list("pk", flat=True)) - old)
    }
    _copy(rows, {party: units[party] for party in others})
    today = london_date(timezone.now())
    rates = [[date(2000, 1, 4), "5.00"], [today - timedelta(days=1), "4.75"]]
    history = open_document(csv_bytes(["Date Changed", "Rate"], rates), name="bank-rate.csv")
    load_files([history], **world.as_secretary())
    _new_shares(world, event)()
    return event


def preparing_run(world: World, event: Event) -> Callable[[], Run]:
    for run in Run.objects.filter(event=event, payments__in=Payment.objects.open()).distinct():
        runs.cancel_run(run_id=run.pk, reason="To start again.", **world.as_secretary())
    claims = list(Claim.objects.filter(event=event)[: runs.MOST_IN_A_RUN])
    arguments: dict[str, Any] = {
        "event_id": event.pk,
        "claim_ids": [claim.pk for claim in claims],
        "told_on": london_date(timezone.now()),
        "confirmed_dates": Account(claims[0]).estimated_dates(),
        "reason": "They are all due.",
    }

    def prepare() -> Run:
        run, batch = runs.prepare_run(**arguments, **world.as_secretary())
        if batch.skipped:
            raise RuntimeError(batch.why_skipped[0])
        return run

    return prepare


def approving_run(world: World, event: Event) -> Work:
    return _approving(preparing_run(world, event)())


def recording_run_paid(world: World, event: Event) -> Work:
    run, today = _sent_run(world, event), london_date(timezone.now())
    return lambda: runs.record_run_paid(run_id=run.pk, paid_on=today, **world.as_secretary())


def loading_shares_under_run(world: World, event: Event) -> Work:
    """The new shares hold every instruction in the run."""
    preparing_run(world, event)()
    return _new_shares(world, event)


def determining_while_held(world: World, event: Event) -> Work:
    """One claim is decided again while every instruction in a run is held."""
    loading_shares_under_run(world, event)()
    review_all_holds()  # as the worker would
    claim = Claim.objects.get(event=event, party=world.parties[0])
    reopen_claim(claim_id=claim.pk, **world.as_secretary())
    reasons: dict[str, Any] = {"reasons": "The award stands.", "settlement_run": "SF"}
    give_reasons(claim_id=claim.pk, by=world.members[1], now=timezone.now(), **reasons)
    fingerprint = proposal_for(Claim.objects.get(pk=claim.pk)).fingerprint
    return lambda: determine_claim(
        claim_id=claim.pk,
        fingerprint=fingerprint,
        committee_name=world.committee.name,
        **world.as_secretary(),
    )


def _approving(run: Run) -> Work:
    approver, _ = User.objects.get_or_create(email="approver@example.org", name="Example Approver")
    RoleGrant.objects.get_or_create(user=approver, role=Role.SECRETARIAT)
    fingerprint = RunBook(run).fingerprint
    return lambda: runs.approve_run(
        run_id=run.pk, fingerprint=fingerprint, by=approver, now=timezone.now()
    )


def _sent_run(world: World, event: Event) -> Run:
    _approving(run := preparing_run(world, event)())()
    runs.record_run_sent(run_id=run.pk, **world.as_secretary())
    return run


def _new_shares(world: World, event: Event) -> Work:
    weights = {party.code: -inputs.amount(1, 90_000, 3) for party in world.parties}
    return lambda: load_shares(
        event_id=event.pk,
        weights=weights,
        source="Initial Settlement (SF) run",
        file_name="credited-energy.csv",
        **world.as_secretary(),
    )


def _copied() -> list[type[models.Model]]:
    every, shared = apps.get_models(include_auto_created=True), (Entry, Job, Mail, NotifiedDeadline)
    return [model for model in every if model not in shared and not model._meta.proxy]


@transaction.atomic
def _copy(rows: _Rows, units: dict[Party, BMUnit]) -> None:
    """Copy one claim's rows for each Party, onto that Party's BM Unit."""
    serials = {
        model: count(max(row.pk for row in made) + 1)
        for model, made in rows.items()
        if isinstance(made[0].pk, int)
    }
    copies: _Rows = {model: [] for model in rows}
    for party, unit in units.items():
        uuids = defaultdict[UUID, UUID](uuid4)  # An assessment shares its claim's key.
        keys = {
            (model, row.pk): next(serials[model]) if model in serials else uuids[row.pk]
            for model, made in rows.items()
            for row in made
        }
        own = {"party_id": party.pk, "bm_unit_id": unit.pk, "code": unit.code}
        for model, made in rows.items():
            copies[model] += [_copy_of(row, keys, own) for row in made]
    for claim in copies[Claim]:
        claim.reference = f"{claim.reference[:-6]}{next(_references):06}"
    for model, made in copies.items():
        model._base_manager.bulk_create(made)
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(serials)):
            cursor.execute(statement)


def _copy_of(row: models.Model, keys: dict[Any, Any], own: dict[str, Any]) -> models.Model:
    new = copy(row)
    for field in row._meta.concrete_fields:
        value = getattr(row, field.attname)
        target = field.related_model or (type(row) if field.primary_key else None)
        if target and (target, value) in keys:
            setattr(new, field.attname, keys[target, value])
        elif value is not None and field.attname in own:
            setattr(new, field.attname, own[field.attname])
    return new
