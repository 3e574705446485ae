"""Pages on which the secretariat loads an event's settlement data and its payers' shares."""

from datetime import date
from functools import cached_property
from typing import Any, TypeVar
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.http import require_safe

from claims.schedules.documents.settlement_data import (
    describe_places,
    places_needing,
    read_settlement_file,
    settlement_table,
)
from claims.schedules.documents.zonal_multipliers import (
    is_by_zone,
    read_zonal_multipliers,
    rows_by_unit,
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
from committee.payments.models import Payment, Shares
from committee.payments.queries.amounts import reallocation_days
from committee.payments.queries.resharing import ShareLedger, events_reshared_by
from committee.payments.views.loss_zones import UnitsToPlace, laid_out
from p232site.accounts.models import Role
from p232site.accounts.queries import require_role, signed_in
from p232site.audit.views import record_access
from p232site.core.errors import Refused
from p232site.core.paging import page_of
from p232site.files.actions.uploads import SentTable, TablePlan
from p232site.files.views.downloads import table_download
from p232site.files.views.uploads import TableUploadView
from p232site.market.actions.loss_zones import set_placings
from p232site.market.documents import warnings_about_names
from p232site.market.models import Event
from pricing.documents import read_credited_energy, read_shares

Kind = SettlementData.Kind

_Form = TypeVar("_Form", bound=FileForm)


def _find(request: HttpRequest, event_id: UUID) -> Event:
    return get_object_or_404(events_open_to(signed_in(request)), pk=event_id)


def _kind(name: str) -> SettlementData.Kind:
    if name not in Kind.values:
        raise Http404
    return Kind(name)


@require_safe
def events(request: HttpRequest) -> HttpResponse:
    page = page_of(request, events_open_to(signed_in(request)))
    return render(request, "payments/events.html", {"page": page})


@require_safe
def event_data(request: HttpRequest, event_id: UUID) -> HttpResponse:
    event = _find(request, event_id)
    record_access(request, "shares.viewed", event)
    loaded, uploads = SettlementData.latest_for(event.pk), []
    for kind in Kind if event.is_black_start else ():
        data, needed = loaded.get(kind), places_needing(event, kind)
        missing = needed - {tuple(row[:3]) for row in (data.rows if data else ())}
        uploads.append({"kind": kind, "data": data, "needed": len(needed), "missing": len(missing)})
    shares = Shares.objects.in_force(event)
    rows = share_rows(shares) if shares else []
    context = {"event": event, "uploads": uploads, "shares": shares, "rows": rows}
    context["lapsed"] = not shares and event.shares.exists()
    reshared = events_reshared_by(signed_in(request)).filter(pk=event.pk)
    context["ledger"] = ShareLedger(event) if reshared.exists() else None
    return render(request, "payments/event.html", context)


@require_safe
def settlement_file(request: HttpRequest, event_id: UUID, kind: str, ending: str) -> HttpResponse:
    event, wanted = _find(request, event_id), _kind(kind)
    data = SettlementData.latest_for(event.pk).get(wanted)
    record_access(request, "settlement_data.downloaded", event, kind=kind)
    table = settlement_table(wanted, data.rows if data else [], places_needing(event, wanted))
    return table_download(f"{kind}.{ending}", *table)


@require_safe
def claim_positions(request: HttpRequest, reference: str) -> HttpResponse:
    """Download the account positions of a claim's own units, for anyone who may review it."""
    claim = find_case(request, reference)
    schedule = assessment_of(claim).schedule
    if schedule is None or schedule.positions is None:
        raise Http404
    units = set(schedule.units.values_list("code", flat=True))
    rows = [row for row in schedule.positions.rows if row[0] in units]
    record_view(request, claim, "positions_downloaded")
    return table_download(f"{claim}-positions.csv", *settlement_table(Kind.POSITIONS, rows))


def _event_of(sent: SentTable) -> Event:
    require_role(sent.by, Role.SECRETARIAT)
    return get_object_or_404(events_open_to(sent.by), pk=sent.arguments["event_id"])


def _loader(event: Event, sent: SentTable) -> dict[str, Any]:
    """Return the arguments that both loading actions take."""
    return {"event_id": event.pk, "file_name": sent.file.name, **sent.acting}


def plan_settlement_data(sent: SentTable) -> TablePlan:
    event, kind = _event_of(sent), _kind(sent.arguments["kind"])
    run = sent.arguments["settlement_run"]
    units = None
    if kind == Kind.LOSS_MULTIPLIERS and is_by_zone(sent.document):
        units = UnitsToPlace(event, sent.arguments)
        multipliers = read_zonal_multipliers(sent.document, event=event, run=run)
        rows = rows_by_unit(multipliers, units.placings)
        if not (rows or units.unplaced):
            raise Refused(
                f"{sent.file.name}: It has nothing for the zones of the instructed units."
            )
    else:
        rows = read_settlement_file(sent.document, event=event, kind=kind, run=run)

    def load() -> str:
        if units:
            set_placings(placings=units.placings, **sent.acting)
        load_settlement_data(kind=kind, rows=rows, settlement_run=run, **_loader(event, sent))
        return f"{kind.label} are loaded. Claims under review now use them."

    def version() -> object:
        latest = SettlementData.latest_for(event.pk).get(kind)
        return latest and latest.pk

    if units and units.unplaced:
        effects = ["Nothing can be loaded until every unit has a zone and a side."]
    else:
        effects = _effects_of_loading(event, kind, rows, run)
    return TablePlan(effects, load, questions=units.questions() if units else (), version=version)


def _effects_of_loading(event: Event, kind: Kind, rows: list[list[Any]], run: str) -> list[str]:
    held = SettlementData.latest_for(event.pk).get(kind)
    if held and (held.rows, held.settlement_run) == (rows, run):
        return [f"Nothing: these figures are already loaded, from {held.file_name}."]
    replacing = f", in place of all {len(held.rows):,} from {held.file_name}" if held else ""
    missing = places_needing(event, kind) - {tuple(row[:3]) for row in rows}
    return [
        f"{len(rows):,} row{pluralize(rows)} for instructed BM Units would be loaded as the "
        f"{SettlementRun(run).label} run{replacing}. Claims under review would be valued again.",
        f"Instructed periods that would still have no figure: {len(missing):,}.",
        *describe_places(missing),
    ]


def plan_shares(sent: SentTable) -> TablePlan:
    event, given = _event_of(sent), sent.arguments
    if event.is_black_start:
        run = given["settlement_run"]
        weights = read_credited_energy(sent.document, days=reallocation_days(event), run=run)
        basis, source = Shares.Basis.CREDITED_ENERGY, f"{SettlementRun(run).label} run"
    else:
        weights, basis, source = read_shares(sent.document), given["basis"], given["source"]
    held = Shares.objects.in_force(event)
    same = "the same figures" if held and held.weights == weights else "those"
    replacing = f", in place of {same} from {held.file_name}" if held else ""
    parties = f"{len(weights):,} Part{pluralize(len(weights), 'y,ies')}"
    effects = [
        f"Shares for {parties} would be loaded{replacing}.",
        f"Their source would be given as “{source}”.",
        *["Any open instruction that charges other shares would be held."] * bool(held),
    ]
    if Payment.objects.filter(claim__event=event, status=Payment.Status.PAID).exists():
        effects.append("Payments already made would stand. Any difference is listed for the Panel.")

    def load() -> str:
        load_shares(weights=weights, basis=basis, source=source, **_loader(event, sent))
        return "The shares are loaded. Check them below."

    def version() -> object:
        latest = Shares.objects.in_force(event)
        return latest and latest.pk

    return TablePlan(effects, load, version=version, warnings=warnings_about_names(sent.document))


class Upload(TableUploadView[_Form]):
    @cached_property
    def event(self) -> Event:
        return _find(self.request, self.kwargs["event_id"])

    @property
    def caption(self) -> str:
        return self.event.name

    @property
    def back_url(self) -> str:
        return reverse("console:settlement_data", args=[self.event.pk])


class UploadSettlementData(Upload[SettlementFileForm]):
    form_class = SettlementFileForm
    template_name = "payments/upload_settlement.html"
    plan = staticmethod(plan_settlement_data)

    @cached_property
    def kind(self) -> SettlementData.Kind:
        return _kind(self.kwargs["kind"])

    @property
    def title(self) -> str:
        return f"Load {self.kind.label.lower()}"

    def check_page(self, context: dict[str, Any]) -> HttpResponse:
        context |= laid_out(context["questions"])
        return render(self.request, "payments/check_settlement.html", context)


class UploadShares(Upload[FileForm]):
    template_name = "payments/upload_shares.html"
    plan = staticmethod(plan_shares)

    @property
    def title(self) -> str:
        return "Load credited energy" if self.event.is_black_start else "Load Suppliers’ shares"

    @property
    def days(self) -> list[date]:
        return reallocation_days(self.event)

    def get_form_class(self) -> type[FileForm]:
        return SettlementFileForm if self.event.is_black_start else DirectedSharesForm
