"""The list of claims: what is waiting, on whom and for how long."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.db.models import Count, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import format_html_join
from django.views.decorators.http import require_safe

from claims.models import UNDECIDED, Claim
from claims.models.claim import ClaimQuerySet, state_label
from committee.casework.queries.access import cases_for
from committee.casework.queries.selection import (
    NEEDS,
    STATUSES,
    Selection,
    due_to_be_heard,
    kinds_of_warning,
)
from committee.casework.queries.unread import claims_with_unread_answers
from committee.casework.queries.waiting import Whom, waits_of
from committee.members.queries import committees_of
from p232site.accounts.models import Role
from p232site.accounts.queries import signed_in
from p232site.audit.actions import trail
from p232site.core.arrival import arrived_at
from p232site.core.london import london_date
from p232site.files.views.downloads import table_download
from p232site.market.models import Event

PAGE_SIZE = 50
_WAITING = {"": "Anyone", **dict(Whom.choices)}
_KINDS = {"": "Either kind", **dict(Claim.Kind.choices)}
_BATCH = 2000
_SHOWN = [
    *("pk", "reference", "state", "state_changed_at", "since", "amount_claimed", "award", "event"),
    *("party__code", "party__name", "assignment__owner__name", "warning_count__number"),
    "was_amended",
]


class Heading(NamedTuple):
    label: str
    order: str  # The value for `aria-sort`.
    link_to: str


@require_safe
def queue(request: HttpRequest) -> HttpResponse:
    reader, now, selection = signed_in(request), arrived_at(request), Selection.of(request.GET)
    visible = cases_for(reader)
    claims = selection.among(visible, reader.pk)
    by_state = claims.order_by("state").values_list("state")
    tallies = list(by_state.annotate(Count("state"), Sum("amount_claimed")))
    paginator = Paginator(range(sum(count for _, count, _ in tallies)), PAGE_SIZE)
    page = paginator.get_page(request.GET.get("page"))
    start = (page.number - 1) * PAGE_SIZE
    # Select the page's keys first, or the database would join and sort every claim to show fifty.
    keys = selection.in_order(claims).values("pk")[start : start + PAGE_SIZE]
    listed = selection.in_order(Claim.objects.filter(pk__in=keys)).values_list(*_SHOWN, named=True)
    events = dict(Event.objects.values_list("pk", "name"))
    topics = {each: each for each in [*kinds_of_warning(visible), selection.warning] if each}
    is_secretariat = Role.SECRETARIAT in reader.roles
    votes = Role.COMMITTEE in reader.roles and bool(committees_of(reader, now))
    context = {
        "page": page,
        "selects": is_secretariat or votes,
        "is_secretariat": is_secretariat,
        "votes": votes,
        "rows": list(_rows(list(listed), events, request)),
        "tallies": [(state, STATUSES[state], *figures) for state, *figures in tallies],
        "total": sum(amount or 0 for *_, amount in tallies),
        "headings": _headings(selection.sort),
        "listed_events": {claim.event: events[claim.event] for claim in listed},
        "names_events": not selection.event and len(events) > 1,
        "filters": [
            ("status", "Status", _options(STATUSES, selection.status)),
            ("waiting", "Waiting on", _options(_WAITING, selection.waiting)),
            ("needs", "Only", _options({"": "Any claim", **NEEDS}, selection.needs)),
            ("warning", "Warning", _options({"": "Any or none", **topics}, selection.warning)),
            ("event", "Event", _options(dict([("", "Any"), *events.items()]), selection.event)),
            ("kind", "Kind", _options(_KINDS, selection.kind)),
        ],
    }
    trail.record("register.viewed", subject=reader, by=reader, at=now, register="Claims")
    return render(request, "casework/queue.html", context)


def _rows(claims: list[Any], events: Mapping[Any, str], request: HttpRequest) -> Iterator[object]:
    now = arrived_at(request)
    waits, today = waits_of(claims, now), london_date(now)
    heard = due_to_be_heard().filter(pk__in=[claim.pk for claim in claims]).order_by()
    starts = heard.values_list("pk", "agenda_items__sitting__starts_at")
    sessions = {key: london_date(moment) for key, moment in starts}
    unread = claims_with_unread_answers([claim.pk for claim in claims])
    for claim in claims:
        session = sessions.get(claim.pk)
        yield {
            "reference": claim.reference,
            "code": claim.party__code,
            "party": claim.party__name,
            "event": events[claim.event],
            "state": claim.state,
            "status": state_label(claim.state, was_amended=claim.was_amended),
            "waits": waits.get(claim.pk),
            "has_unread_answer": claim.pk in unread,
            "days": f"{(today - london_date(claim.since)).days:,}" if claim.since else "",
            "warnings": claim.warning_count__number if claim.state in UNDECIDED else 0,
            "owner": claim.assignment__owner__name or "",
            "session": f"{session.day} {session:%b}" if session else "",
            "claimed": claim.amount_claimed,
            "award": claim.award,
        }


def _headings(sort: str) -> dict[str, Heading]:
    """Return the column headings. Figures sort largest first, and waits longest first."""
    columns = {
        "claim": "Claim",
        "party": "Lead Party",
        "status": "Status",
        "wait": "Days",
        "-warnings": "Warnings",
        "owner": "Owner",
        "-claimed": "Claimed",
        "-awarded": "Awarded",
    }
    headings = {}
    for first, label in columns.items():
        name = first.removeprefix("-")
        if sort.removeprefix("-") != name:
            headings[name] = Heading(label, "", first)
        else:
            descends = (sort != name) != (name == "wait")
            reversed_sort = name if sort != name else f"-{name}"
            headings[name] = Heading(
                label, "descending" if descends else "ascending", reversed_sort
            )
    return headings


@require_safe
def export(request: HttpRequest, ending: str) -> HttpResponse:
    user, now = signed_in(request), arrived_at(request)
    claims: list[Any] = list(matching(request).select_related("party", "event", "direction"))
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


def matching(request: HttpRequest) -> ClaimQuerySet:
    reader, selection = signed_in(request), Selection.of(request.GET)
    return selection.in_order(selection.among(cases_for(reader), reader.pk))


def _options(labels: Mapping[Any, object], chosen: object) -> str:
    """Render `<option>` tags directly, because Django's widget renders a slow template for each."""
    options = ((key, " selected" * (key == chosen), label) for key, label in labels.items())
    return format_html_join("", '<option value="{}"{}>{}</option>', options)
