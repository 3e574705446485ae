from dataclasses import astuple
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from committee.totals.queries.published import EventTotals, released_events, released_totals
from p232site.core.charts import Chart, line_chart
from p232site.core.paging import page_of
from p232site.files.views.downloads import table_download

COLUMNS = ("released_on", "total_claimed", "total_approved")


@require_safe
def index(request: HttpRequest) -> HttpResponse:
    page = page_of(request, released_events(), size=10)
    return render(request, "totals/index.html", {"events": released_totals(*page), "page": page})


@require_safe
def history(request: HttpRequest, event_id: UUID) -> HttpResponse:
    totals = _totals_of(event_id)
    return render(request, "totals/history.html", {"totals": totals, "chart": _chart(totals)})


@require_safe
def history_csv(request: HttpRequest, event_id: UUID) -> HttpResponse:
    totals = _totals_of(event_id)
    return table_download(f"totals-{totals.event.first_day}.csv", *_table(totals))


@require_safe
def history_json(request: HttpRequest, event_id: UUID) -> HttpResponse:
    totals = _totals_of(event_id)
    columns, rows = _table(totals)
    releases = [dict(zip(columns, row, strict=True)) for row in rows]
    return JsonResponse({"event": totals.event.name, "releases": releases})


def _table(totals: EventTotals) -> tuple[tuple[str, ...], list[tuple[object, ...]]]:
    """Return the history's columns and rows, with `rounded_to` only if a release was rounded."""
    is_rounded = any(each.rounded_to for each in totals.history)
    columns = (*COLUMNS, "rounded_to") if is_rounded else COLUMNS
    return columns, [astuple(each)[: len(columns)] for each in totals.history]


def _totals_of(event_id: UUID) -> EventTotals:
    for totals in released_totals(event_id):
        return totals
    raise Http404


def _chart(totals: EventTotals) -> Chart | None:
    if len(totals.history) < 2:
        return None
    return line_chart(
        [f"{each.released_on.day} {each.released_on:%b %Y}" for each in totals.history],
        {
            "Total claimed": [each.claimed for each in totals.history],
            "Total approved": [each.approved for each in totals.history],
        },
        description="The two totals at each release. The table below has the same figures.",
        y_title="£",
        include_x_axis=True,
    )
