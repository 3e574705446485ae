from collections.abc import Sequence
from datetime import datetime
from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from p232site.accounts.queries import require_role
from p232site.core.charts import Chart, line_chart
from p232site.core.forms import FormT
from p232site.core.london import LONDON, format_moment
from p232site.core.paging import page_of
from p232site.core.periods import SettlementPeriod
from p232site.files.actions.uploads import SentTable, TablePlan
from p232site.files.views.downloads import table_download
from p232site.files.views.uploads import TableUploadView
from p232site.market import forms
from p232site.market.actions.notices import describe_period
from p232site.market.actions.suspension import record_readings, record_suspension
from p232site.market.documents import READING_COLUMNS, read_readings
from p232site.market.models import DemandReading, Event
from p232site.market.queries.instructions import RECORDERS
from p232site.market.queries.threshold import threshold_of
from p232site.market.rules.threshold import THRESHOLD, Reading, find_threshold, unmonitored_spans
from p232site.market.views.base import EventActionView, event_context


@require_safe
def demand(request: HttpRequest, event_id: UUID) -> HttpResponse:
    context = event_context(request, event_id)
    event: Event = context["event"]
    if not event.is_partial:
        raise Http404
    readings = DemandReading.of(event)
    threshold = find_threshold(event.began_at, readings)
    until: datetime = min(filter(None, [context["now"], event.ends_at]))
    met = threshold.met_at < until
    period = SettlementPeriod.containing(threshold.met_at)
    context |= {
        "threshold": threshold,
        "met": met,
        "period": period,
        "as_recorded": event.suspended_from == (period.start if met else None),
        "gaps": unmonitored_spans(event.began_at, min(until, threshold.met_at), readings),
        "chart": _chart(readings) if readings else None,
        "page": page_of(request, readings, size=100),
    }
    return render(request, "market/console/demand.html", context)


@require_safe
def demand_export(request: HttpRequest, event_id: UUID, ending: str) -> HttpResponse:
    readings = DemandReading.of(get_object_or_404(Event, pk=event_id))
    return table_download(f"demand.{ending}", [column.name for column in READING_COLUMNS], readings)


def _chart(readings: Sequence[Reading]) -> Chart:
    forecast = [each.forecast_mw for each in readings]
    series = {
        "Demand": [each.demand_mw for each in readings],
        "95% of the forecast": [mw and mw * THRESHOLD for mw in forecast],
        "Baseline forecast": forecast,
    }
    return line_chart(
        [f"{each.at.astimezone(LONDON):%d %b %H:%M %Z}" for each in readings],
        series,
        description="Demand against the baseline forecast. The table below gives each reading.",
        y_title="MW",
        x_label_rotation=30,
    )


def plan_readings(sent: SentTable) -> TablePlan:
    require_role(sent.by, *RECORDERS)
    event = get_object_or_404(Event, pk=sent.arguments["event_id"])
    readings, held = read_readings(sent.document, sent.now), event.demand_readings.count()
    span = f"{format_moment(readings[0].at)} to {format_moment(readings[-1].at)}"
    replacing = f", in place of the {held:,} now on record" if held else ""
    effects = [
        f"Readings from {span} would be recorded{replacing}.",
        "Readings alone do not suspend the market: the secretariat records that.",
    ]

    def load() -> str:
        record_readings(event_id=event.pk, readings=readings, **sent.acting)
        return "The readings are recorded."

    return TablePlan(effects, load, version=lambda: DemandReading.of(event))


class _DemandView(EventActionView[FormT]):
    @property
    def back_url(self) -> str:
        """The Demand tab, which only a Partial Shutdown has, or else the event's page."""
        return (
            reverse("console:demand", args=[self.event.pk])
            if self.event.is_partial
            else super().back_url
        )


class UploadReadings(TableUploadView[forms.TableForm], _DemandView[forms.TableForm]):
    form_class = forms.TableForm
    template_name = "market/console/demand_upload.html"
    title = "Upload demand readings"
    confirm_button = "Record the readings"
    plan = staticmethod(plan_readings)


class RecordSuspension(_DemandView[forms.SuspensionForm]):
    form_class = forms.SuspensionForm
    title = "Record the suspension of the market"
    button = "Record the suspension"

    def get_initial(self) -> dict[str, Any]:
        return {"met_at": threshold_of(self.event).met_at.isoformat()}

    @property
    def introduction(self) -> str:
        met_at, cause = threshold_of(self.event)
        if met_at > self.now:
            return "The Market Suspension Threshold has not been met."
        first = describe_period(SettlementPeriod.containing(met_at))
        return (
            f"The threshold was met on {format_moment(met_at)}, when {cause}.\n\n"
            f"The market will be suspended from {first}, and all Parties will be told."
        )

    def perform(self, data: dict[str, Any]) -> str:
        record_suspension(event_id=self.event.pk, **data, **self.acting)
        return self.announced("The suspension is recorded.")
