"""The list of claims: what is waiting, on whom and for how long."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any
from uuid import UUID

from django.db.models import OuterRef, Q, Subquery
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.html import format_html_join
from django.views.decorators.http import require_safe

from claims.models import UNDECIDED, Appeal, Claim, Outcome, State
from claims.models.claim import ClaimQuerySet
from committee.casework.queries.access import cases_for
from committee.casework.queries.waiting import Whom, waiting_on, waits_of
from p232site.accounts.models import Role
from p232site.accounts.queries import signed_in
from p232site.audit.actions import trail
from p232site.core.arrival import arrived_at
from p232site.files.views.downloads import table_download
from p232site.market.models import BMUnit, Event, Party

PAGE_SIZE = 20
STATUSES = {
    "open": "Not yet decided",
    **{state.value: str(state.label) for state in State if state != State.DRAFT},
    "appealed": "Appealed",
    "all": "Any status",
}
_WAITING = {"": "Anyone", **dict(Whom.choices)}
_KINDS = {"": "Either kind", **dict(Claim.Kind.choices)}
_REFERENCE = re.compile(r"[A-Z]{2}-\d{4}-\w{6}")
_BATCH = 2000
_SHOWN = ["reference", "state", "state_changed_at", "amount_claimed", "event"]


@require_safe
def queue(request: HttpRequest) -> HttpResponse:
    """There is no total: counting would read every claim, and the page needs only twenty."""
    asked = request.GET
    typed = asked.get("page", "")
    page = max(int(typed), 1) if typed.isdecimal() and len(typed) < 7 else 1
    start = (page - 1) * PAGE_SIZE
    listed = _matching(request).select_related("party").only(*_SHOWN, "party__code", "party__name")
    found = list(listed[start : start + PAGE_SIZE + 1])
    claims = found[:PAGE_SIZE]
    waits = waits_of(claims, arrived_at(request))
    events = dict(Event.objects.values_list("pk", "name"))
    context = {
        "rows": [(claim, events[claim.event_id], waits.get(claim.pk)) for claim in claims],
        "previous_page": page - 1,
        "next_page": page + 1 if found[PAGE_SIZE:] else None,
        "filters": [
            ("status", "Status", _options(STATUSES, _status(asked))),
            ("waiting", "Waiting on", _options(_WAITING, asked.get("waiting"))),
            ("event", "Event", _options(dict([("", "Any event"), *events.items()]), _event(asked))),
            ("kind", "Kind", _options(_KINDS, asked.get("kind"))),
        ],
    }
    reader = signed_in(request)
    trail.record(
        "register.viewed", subject=reader, by=reader, at=arrived_at(request), register="Claims"
    )
    return render(request, "casework/queue.html", context)


@require_safe
def export(request: HttpRequest, ending: str) -> HttpResponse:
    user, now = signed_in(request), arrived_at(request)
    awards = Outcome.objects.standing().filter(claim=OuterRef("pk")).values("award")
    listed = _matching(request).select_related("party", "event", "direction")
    claims = list(listed.annotate(award=Subquery(awards)))
    waits = {}
    for start in range(0, len(claims), _BATCH):
        waits.update(waits_of(claims[start : start + _BATCH], now))
    headings = [
        *("Reference", "Kind", "Party ID", "Lead Party", "Event", "Direction", "Status", "Lodged"),
        *("Claimed (£)", "Awarded (£)", "Waiting on", "Days waiting"),
    ]
    rows = (
        [
            *(claim.reference, claim.get_kind_display(), claim.party.code, claim.party.name),
            *(claim.event, claim.direction, claim.get_state_display(), claim.lodged_at),
            *(claim.amount_claimed, claim.award),
            "; ".join(f"{wait.whom} {wait.what}" for wait in waits.get(claim.pk, ())),
            max((wait.days for wait in waits.get(claim.pk, ())), default=None),
        ]
        for claim in claims
    )
    response = table_download(f"claims.{ending}", headings, rows)
    trail.record("claims.exported", subject=user, by=user, at=now, filters=request.GET.dict())
    return response


def _options(labels: Mapping[Any, object], chosen: object) -> str:
    """Django's own widget renders a template for each option, which is slower than the list."""
    options = ((key, " selected" * (key == chosen), label) for key, label in labels.items())
    return format_html_join("", '<option value="{}"{}>{}</option>', options)


def _matching(request: HttpRequest) -> ClaimQuerySet:
    """Undecided claims go by status, the longest wait first. Other lists start with the newest."""
    asked, status = request.GET, _status(request.GET)
    claims = cases_for(signed_in(request)).filter(_with_status(status), _searched(asked))
    if event := _event(asked):
        claims = claims.filter(event=event)
    if asked.get("kind") in Claim.Kind.values:
        claims = claims.filter(kind=asked["kind"])
    if (whom := asked.get("waiting", "")) in Whom.values:
        claims = claims.filter(waiting_on(whom))
    if status == "open" or status in UNDECIDED:
        # The secretariat's work is those just lodged, and a member's is those under review.
        by_state = "state" if Role.SECRETARIAT in signed_in(request).roles else "-state"
        return claims.order_by(by_state, "state_changed_at", "reference")
    return claims.order_by("-lodged_at", "reference")


def _status(asked: QueryDict) -> str:
    if (status := asked.get("status", "")) in STATUSES:
        return status
    return "all" if asked.get("q") or asked.get("party") or asked.get("waiting") else "open"


def _with_status(status: str) -> Q:
    if status == "open":
        return Q(state__in=UNDECIDED)
    if status == "appealed":
        return Q(pk__in=Appeal.objects.pending().values("claim"))
    return Q() if status == "all" else Q(state=status)


def _event(asked: QueryDict) -> UUID | None:
    with suppress(ValueError):
        return UUID(asked.get("event", ""))
    return None


def _searched(asked: QueryDict) -> Q:
    code, text = (asked.get(name, "").strip()[:200] for name in ("party", "q"))
    if code:
        return Q(party__code=code)
    if not text:
        return Q()
    if _REFERENCE.fullmatch(text.upper()):
        return Q(reference=text.upper())
    units = BMUnit.objects.filter(code=text.upper()).values("lead_party")
    parties = Party.objects.called(text) | Party.objects.filter(
        Q(code__iexact=text) | Q(pk__in=units)
    )
    if party_ids := list(parties.values_list("pk", flat=True)):
        return Q(party__in=party_ids)
    return Q(
        reference__in=Claim.objects.filter(reference__contains=text.upper()).values("reference")
    )
