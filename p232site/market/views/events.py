from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse, reverse_lazy
from django.views.decorators.http import require_safe

from p232site.accounts.models import Role
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.core.arrival import arrived_at
from p232site.core.paging import page_of
from p232site.core.periods import SettlementPeriod
from p232site.market import forms
from p232site.market.actions import events
from p232site.market.actions.notices import give_notice, recipients_message
from p232site.market.models import Event
from p232site.market.views.base import EventActionView, event_context


@require_safe
def event_list(request: HttpRequest) -> HttpResponse:
    context = {
        "page": page_of(request, Event.objects.all()),
        "now": arrived_at(request),
        "is_secretariat": Role.SECRETARIAT in signed_in(request).roles,
    }
    return render(request, "market/console/events.html", context)


@require_safe
def event_overview(request: HttpRequest, event_id: UUID) -> HttpResponse:
    return render(request, "market/console/event.html", event_context(request, event_id))


class RecordEvent(ActionView[forms.EventForm]):
    form_class = forms.EventForm
    title = "Record an event"
    introduction = (
        "It will appear on the public list of events, and Parties with accounts are emailed."
    )
    button = "Record the event"
    back_url = reverse_lazy("console:events")

    def perform(self, data: dict[str, Any]) -> str:
        event = events.record_event(**data, **self.acting)
        self.confirm(f"The event is recorded. {recipients_message(event)}")
        return reverse("console:event", args=[event.pk])


class GiveNotice(EventActionView[forms.NoticeForm]):
    form_class = forms.NoticeForm
    title = "Give a notice to Parties"
    introduction = (
        "Use it to keep Parties informed (G3.1.2(f)), or to pass on a decision of the Panel, such "
        "as to disregard data (G3.2.2).\n\nAnyone can read it, and it cannot be changed, so name "
        "no claimant."
    )
    button = "Publish the notice"

    def perform(self, data: dict[str, Any]) -> str:
        give_notice(event_id=self.event.pk, **data, **self.acting)
        return self.announced("The notice is published.")


class SetResumption(EventActionView[forms.ResumptionForm]):
    form_class = forms.ResumptionForm
    title = "Record the resumption of the market"
    introduction = (
        "The Panel names the Settlement Period in which the market resumes (G3.1.8). The event "
        "ends with the period before it, and the time for claims runs from that day."
    )
    button = "Record the resumption"

    def perform(self, data: dict[str, Any]) -> str:
        events.set_resumption(
            event_id=self.event.pk,
            period=SettlementPeriod(data["day"], data["period"]),
            minute=forms.minute_from(data),
            **self.acting,
        )
        return self.announced("The resumption is recorded.")


class RecordNormalOperation(EventActionView[forms.NormalOperationForm]):
    form_class = forms.NormalOperationForm
    title = "Record the return to normal operation"
    introduction = (
        "The market was not suspended, so the event ends with the Settlement Period in which the "
        "System Operator says normal operation returned (G3.1.9)."
    )
    button = "End the event"

    def perform(self, data: dict[str, Any]) -> str:
        events.record_normal_operation(event_id=self.event.pk, **data, **self.acting)
        return self.announced("The end of the event is recorded.")


class EndSecurityPeriod(EventActionView[forms.SecurityPeriodEndForm]):
    form_class = forms.SecurityPeriodEndForm
    button = "Record the end"

    @property
    def title(self) -> str:
        return (
            f"Record the end of the {'Security Period' if self.event.has_claims else 'emergency'}"
        )

    @property
    def introduction(self) -> str:
        return (
            "The 60 days for final claims run from its last day (G5.3.1)." * self.event.has_claims
        )

    def perform(self, data: dict[str, Any]) -> str:
        events.end_security_period(event_id=self.event.pk, **data, **self.acting)
        return self.announced("The end is recorded.")
