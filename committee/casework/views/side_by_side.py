"""The comparison page: an event's claims and units side by side."""

from collections.abc import Collection
from uuid import UUID

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from committee.casework.actions.assessments import current_caseload
from committee.casework.documents.chart import outlier_chart
from committee.casework.documents.export import export_cells, export_headings
from committee.casework.queries.access import cases_for
from committee.casework.queries.peers import measures_for
from committee.casework.queries.side_by_side import Comparison
from committee.casework.rules.side_by_side import FILTERS, ORDERS, in_order
from committee.casework.views.queue import Heading
from committee.members.models import events_open_to
from p232site.accounts.queries import signed_in
from p232site.audit.views import record_access
from p232site.core.paging import page_of
from p232site.files.views.downloads import table_download

_VIEWS = {"units": "Units", "claims": "Claims"}
_DOWNWARDS_FIRST = ("claimed", "fuel", "cost", "standby", "gap", "place")


class _Listing:
    """The rows that a request asks for. A choice that is not on offer counts as the first."""

    def __init__(self, request: HttpRequest, event_id: UUID) -> None:
        reader, self._asked = signed_in(request), request.GET
        self.event = event = get_object_or_404(events_open_to(reader), pk=event_id)
        self.measures = measures_for(black_start=event.is_black_start)
        self.measure = self._chosen("measure", self.measures)
        self.view = self._chosen("view", _VIEWS) if event.is_black_start else "claims"
        self.sort = self._chosen("sort", ["-place", *ORDERS, *(f"-{name}" for name in ORDERS)])
        self.only = self._chosen("only", FILTERS)

        caseload = current_caseload(cases_for(reader).live().filter(event=event))
        comparison = Comparison(event, caseload, self.measure)
        self.everything = comparison.by_unit() if self.view == "units" else comparison.by_claim()
        self.fuel_types = sorted(
            {name for row in self.everything for name in row.fuel_types} - {""}
        )
        self.fuel_type = self._chosen("fuel_type", ["", *self.fuel_types])
        words, is_wanted = self._asked.get("q", ""), FILTERS[self.only][1]
        wanted = (row for row in self.everything if is_wanted(row) and row.mentions(words))
        self.rows = in_order(
            (row for row in wanted if not self.fuel_type or self.fuel_type in row.fuel_types),
            self.sort,
        )

    def _chosen(self, name: str, choices: Collection[str]) -> str:
        return asked if (asked := self._asked.get(name, "")) in choices else next(iter(choices))

    def heading(self, name: str, label: str) -> Heading:
        if self.sort == name:
            return Heading(label, "ascending", f"-{name}")
        if self.sort == f"-{name}":
            return Heading(label, "descending", name)
        return Heading(label, "", f"-{name}" if name in _DOWNWARDS_FIRST else name)


@require_safe
def compare(request: HttpRequest, event_id: UUID) -> HttpResponse:
    listing = _Listing(request, event_id)
    event, rows, measures = listing.event, listing.rows, listing.measures
    labels = {
        "unit": "BM Unit",
        "party": "Lead Party",
        "claimed": "Claimed" if event.is_black_start else "Costs to date",
        "gap": "Gap from metered",
        "cover": "Evidence cover",
        "place": "Place",
    }
    only = {n: label for n, (label, _) in FILTERS.items() if event.is_black_start or n != "gap"}
    fuel_types = {"": "Any"} | {name: name for name in listing.fuel_types}
    filters = [
        ("view", "List", _VIEWS, listing.view),
        ("measure", "Place by", measures, listing.measure),
        ("fuel_type", "Fuel type", fuel_types, listing.fuel_type),
        ("only", "Only", only, listing.only),
    ]
    context = {
        "event": event,
        "listing": listing,
        "page": page_of(request, rows),
        "measure": measures[listing.measure],
        "chart": outlier_chart([row.placing for row in rows], measures[listing.measure]),
        "outliers": sum(row.placing.is_outlier for row in rows),
        "untyped": sum("" in row.fuel_types for row in listing.everything),
        "filters": filters if event.is_black_start else filters[1:],
        "headings": {name: listing.heading(name, label) for name, label in labels.items()},
        "rate_headings": [listing.heading(name, label) for name, label in measures.items()],
        "ratio": settings.P232_OUTLIER_RATIO,
        "fewest": settings.P232_OUTLIER_PEERS,
    }
    record_access(request, "event.claims_compared", event)
    return render(request, "casework/compare.html", context)


@require_safe
def export(request: HttpRequest, event_id: UUID, ending: str) -> HttpResponse:
    listing = _Listing(request, event_id)
    black_start = listing.event.is_black_start
    response = table_download(
        f"comparison.{ending}",
        export_headings(listing.measures, listing.measure, black_start=black_start),
        (list(export_cells(row, black_start=black_start)) for row in listing.rows),
    )
    record_access(request, "event.comparison_exported", listing.event)
    return response
