"""The settlement data and shares that the secretariat loads for an event."""

from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeVar
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.http import require_safe

from claims.schedules.documents.settlement_data import (
    places_needing,
    read_settlement_file,
    settlement_table,
)
from claims.schedules.models import SettlementData
from claims.views.base import record_view
from committee.casework.actions.assessments import assessment_of
from committee.casework.models import SettlementRun
from committee.casework.views.base import find_case
from committee.members.models import events_open_to
from committee.payments.actions.loading import load_settlement_data, load_shares
from committee.payments.documents import share_rows
from committee.payments.forms import DirectedSharesForm, FileForm, SettlementFileForm
from committee.payments.models import Shares
from committee.payments.queries.amounts import reallocation_days
from p232site.accounts.queries import signed_in
from p232site.audit.actions import trail
from p232site.core.arrival import arrived_at
from p232site.core.paging import page_of
from p232site.files.documents.names import safe_name
from p232site.files.tables import Document
from p232site.files.views.downloads import table_download
from p232site.files.views.uploads import TableUploadView
from p232site.market.models import Event
from pricing.documents import read_credited_energy, read_shares

Kind = SettlementData.Kind

_Form = TypeVar("_Form", bound=FileForm)
_Content = TypeVar("_Content")
_Rows = list[list[Any]]
_Weights = dict[str, Decimal]


def _find(request: HttpRequest, event_id: UUID) -> Event:
    return get_object_or_404(events_open_to(signed_in(request)), pk=event_id)


def _kind(name: str) -> SettlementData.Kind:
    if name not in Kind.values:
        raise Http404
    return Kind(name)


def _record(request: HttpRequest, event: Event, action: str, **details: object) -> None:
    trail.record(action, subject=event, by=signed_in(request), at=arrived_at(request), **details)


@require_safe
def events(request: HttpRequest) -> HttpResponse:
    page = page_of(request, events_open_to(signed_in(request)))
    return render(request, "payments/events.html", {"page": page})


@require_safe
def event_data(request: HttpRequest, event_id: UUID) -> HttpResponse:
    event = _find(request, event_id)
    _record(request, event, "shares.viewed")
    loaded, uploads = SettlementData.latest_for(event.pk), []
    for kind in Kind if event.is_black_start else ():
        data, needed = loaded.get(kind), places_needing(event, kind)
        missing = needed - {tuple(row[:3]) for row in (data.rows if data else ())}
        uploads.append({"kind": kind, "data": data, "needed": len(needed), "missing": len(missing)})
    shares = Shares.objects.in_force(event)
    rows = share_rows(shares) if shares else []
    context = {"event": event, "uploads": uploads, "shares": shares, "rows": rows}
    context["lapsed"] = not shares and event.shares.exists()
    return render(request, "payments/event.html", context)


@require_safe
def settlement_file(request: HttpRequest, event_id: UUID, kind: str, ending: str) -> HttpResponse:
    event, wanted = _find(request, event_id), _kind(kind)
    data = SettlementData.latest_for(event.pk).get(wanted)
    _record(request, event, "settlement_data.downloaded", kind=kind)
    table = settlement_table(wanted, data.rows if data else [], places_needing(event, wanted))
    return table_download(f"{kind}.{ending}", *table)


@require_safe
def claim_positions(request: HttpRequest, reference: str) -> HttpResponse:
    """For whoever may review the claim: the positions of its own units, and of no others."""
    claim = find_case(request, reference)
    schedule = assessment_of(claim).schedule
    if schedule is None or schedule.positions is None:
        raise Http404
    units = set(schedule.units.values_list("code", flat=True))
    rows = [row for row in schedule.positions.rows if row[0] in units]
    record_view(request, claim, "positions_downloaded")
    return table_download(f"{claim}-positions.csv", *settlement_table(Kind.POSITIONS, rows))


def _run(data: dict[str, Any]) -> str:
    return f"{SettlementRun(data['settlement_run']).label} run"


class Upload(TableUploadView[_Form, _Content]):
    @cached_property
    def event(self) -> Event:
        return _find(self.request, self.kwargs["event_id"])

    @property
    def caption(self) -> str:
        return self.event.name

    @property
    def back_url(self) -> str:
        return reverse("console:settlement_data", args=[self.event.pk])

    def loader(self, data: dict[str, Any]) -> dict[str, Any]:
        """The arguments that both actions take."""
        name = safe_name(data["file"].name)
        return {"event_id": self.event.pk, "file_name": name, "by": self.user, "now": self.now}


class UploadSettlementData(Upload[SettlementFileForm, _Rows]):
    form_class = SettlementFileForm
    template_name = "payments/upload_settlement.html"

    @cached_property
    def kind(self) -> SettlementData.Kind:
        return _kind(self.kwargs["kind"])

    @property
    def title(self) -> str:
        return f"Load {self.kind.label.lower()}"

    def read(self, document: Document, data: dict[str, Any]) -> _Rows:
        run = data["settlement_run"]
        return read_settlement_file(document, event=self.event, kind=self.kind, run=run)

    def effects(self, content: _Rows, data: dict[str, Any]) -> list[str]:
        held = SettlementData.latest_for(self.event.pk).get(self.kind)
        if held and (held.rows, held.settlement_run) == (content, data["settlement_run"]):
            return [f"Nothing: these figures are already loaded, from {held.file_name}."]
        replacing = f", in place of all {len(held.rows):,} from {held.file_name}" if held else ""
        missing = places_needing(self.event, self.kind) - {tuple(row[:3]) for row in content}
        return [
            f"{len(content):,} row{pluralize(content)} for instructed BM Units would be loaded as "
            f"the {_run(data)}{replacing}. Claims under review would be valued again.",
            f"Instructed periods that would still have no figure: {len(missing):,}.",
        ]

    def load(self, content: _Rows, data: dict[str, Any]) -> str:
        run = data["settlement_run"]
        load_settlement_data(kind=self.kind, rows=content, settlement_run=run, **self.loader(data))
        self.confirm(f"{self.kind.label} are loaded. Claims under review now use them.")
        return self.back_url


class UploadShares(Upload[FileForm, _Weights]):
    template_name = "payments/upload_shares.html"

    @property
    def title(self) -> str:
        return "Load credited energy" if self.event.is_black_start else "Load Suppliers’ shares"

    @property
    def days(self) -> list[date]:
        return reallocation_days(self.event)

    def get_form_class(self) -> type[FileForm]:
        return SettlementFileForm if self.event.is_black_start else DirectedSharesForm

    def read(self, document: Document, data: dict[str, Any]) -> _Weights:
        if self.event.is_black_start:
            return read_credited_energy(document, days=self.days, run=data["settlement_run"])
        return read_shares(document)

    def effects(self, content: _Weights, data: dict[str, Any]) -> list[str]:
        held = Shares.objects.in_force(self.event)
        same = "the same figures" if held and held.weights == content else "those"
        replacing = f", in place of {same} from {held.file_name}" if held else ""
        parties = f"{len(content):,} Part{pluralize(len(content), 'y,ies')}"
        return [
            f"Shares for {parties} would be loaded{replacing}.",
            f"Their source would be given as “{self.source(data)}”.",
            *["Any open instruction that charges other shares would be held."] * bool(held),
        ]

    def source(self, data: dict[str, Any]) -> str:
        return _run(data) if self.event.is_black_start else str(data["source"])

    def load(self, content: _Weights, data: dict[str, Any]) -> str:
        basis = Shares.Basis.CREDITED_ENERGY if self.event.is_black_start else data["basis"]
        load_shares(weights=content, basis=basis, source=self.source(data), **self.loader(data))
        self.confirm("The shares are loaded. Check them below.")
        return self.back_url
