"""Released functions that the project does not call. Each imports what it needs when called."""

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TYPE_CHECKING
from uuid import UUID

from p232site.core.errors import Refused

if TYPE_CHECKING:
    from datetime import datetime

    from django.http import HttpRequest, HttpResponse

    from claims.models import Claim
    from claims.models.claim import ClaimQuerySet
    from claims.rules.checks import Check
    from claims.schedules.models import Schedule
    from committee.casework.models import Assessment, Guidance
    from committee.casework.queries.comparisons import Neighbours
    from committee.decisions.models import Decision
    from committee.payments.models import Payment
    from p232site.accounts.models import User
    from p232site.core.periods import SettlementPeriod
    from p232site.files.models import BackgroundRequest


@dataclass(frozen=True)
class Flag:
    title: str
    details: Sequence[str]


def flags_on(claim: "Claim", allowed: "Schedule | None", neighbours: "Neighbours") -> list[Flag]:
    """Return a lodged claim's warnings, grouped by topic. `checks_on` gives the full list."""
    from claims.queries.checks import checks_on_lodged
    from committee.casework.queries.comparisons import against_neighbours
    from committee.casework.rules import checks as rules

    checks = checks_on_lodged(claim)
    if schedule := allowed or claim.schedule:
        lacking = schedule.units.exclude(missing_count=0).values_list("code", "missing_count")
        checks += rules.lacking_periods(dict(lacking))
        workings = claim.assessment.workings if allowed and hasattr(claim, "assessment") else {}
        checks += rules.uninstructed_claimed((workings.get("uninstructed") or {}).get("units", {}))
    topics = groupby(checks + against_neighbours(claim, neighbours), lambda check: check.topic)
    return [Flag(topic, [check.sentence for check in found]) for topic, found in topics]


def obstacles_to(assessment: "Assessment", guidance: "Sequence[Guidance]") -> Iterator[str]:
    """Yield the sentence of each check that blocks the assessment."""
    from committee.casework.queries.checks import checks_on

    checks = checks_on(assessment, guidance=guidance)
    yield from (check.sentence for check in checks if check.blocks)


@contextmanager
def uncollected() -> Iterator[None]:
    if was_running := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


@contextmanager
def starting_up() -> Iterator[None]:
    with uncollected():
        yield
        gc.freeze()


def starting_period(day: str, start: str, in_utc: bool, settlement_day: bool) -> "SettlementPeriod":
    from p232site.files.tables.clocks import LONDON_TIME, UTC_TIME
    from p232site.files.tables.periods import Timing

    clock = UTC_TIME if in_utc else LONDON_TIME
    return Timing(clock, settlement_days=settlement_day).period(day, start)


def run_errand(errand_id: UUID | str) -> None:
    from p232site.files.actions import background

    background.run_background_request(errand_id)


def make_file(errand: "BackgroundRequest") -> None:
    from p232site.files.views import background

    background.make_file(errand)


def progress_page(
    request: "HttpRequest", errand: "BackgroundRequest | None", name: str, *problems: str
) -> "HttpResponse":
    from p232site.files.views import background

    return background.progress_page(request, errand, name, *problems)


def replay(errand: "BackgroundRequest") -> None:
    """End a large upload that release 1.0 left waiting as a raw request, which cannot be run."""
    raise Refused(f"The service was upgraded, and {errand.file} was not loaded. Send it again.")


def replayed_file(request: "HttpRequest") -> None:
    """Return None, since no request comes from the worker."""


def checks_on_grounds(
    assessment: "Assessment",
    schedule: "Schedule | None",
    guidance: "Sequence[Guidance]",
    visible: "ClaimQuerySet | None",
) -> "Iterator[Check]":
    """Yield the checks on a claim's grounds. Its facts already include its allowed `schedule`."""
    from committee.casework.queries.checks import known_to_reader
    from committee.casework.queries.facts import facts_of, guidance_given
    from committee.casework.rules.review import on_grounds

    facts = replace(facts_of(assessment), guidance=list(map(guidance_given, guidance)))
    return on_grounds(facts, known_to_reader(visible, facts))


def save_payment(
    payment: "Payment", verb: str, by: "User", now: "datetime", **details: object
) -> "Payment":
    from p232site.audit.actions import trail

    payment.save()
    action = f"claim.payment_{verb}"
    trail.record(action, subject=payment.claim, by=by, at=now, payment=str(payment), **details)
    return payment


def checks_on_awards(
    decisions: "Iterable[Decision]", reader: "User | None" = None
) -> "list[Check]":
    from claims.models import Claim
    from committee.casework.queries.caseload import Caseload
    from committee.casework.queries.checks import checks_for_reader
    from committee.casework.queries.facts import facts_in

    caseload = Caseload(each.claim for each in decisions if each.outcome.award)
    visible = Claim.objects.reviewable_by(reader) if reader else None
    checks = checks_for_reader(caseload.claims, facts_in(caseload), visible)
    return list(dict.fromkeys(check for of_claim in checks.values() for check in of_claim))
