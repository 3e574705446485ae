"""Pages for shares corrected after payment: the difference, the Panel's decision, its payment."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from committee.disclosure.queries import Verdict
from committee.payments import forms
from committee.payments.actions import resharing as actions
from committee.payments.documents import difference_table, resharing_csv
from committee.payments.models import Resharing, Shares
from committee.payments.queries.resharing import (
    ShareLedger,
    differences_from,
    events_reshared_by,
    ledgers_in,
)
from committee.payments.queries.sums import verdict_on_resharing
from committee.payments.views.guarded import GuardedApproval
from p232site.accounts.models import User
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.audit.views import record_access
from p232site.console.backlogs import backlog
from p232site.console.site import Task
from p232site.core.forms import Form, FormT
from p232site.core.london import london_date
from p232site.files.views.downloads import download, made_download
from p232site.market.forms import minute_from

_Status = Resharing.Status


def _find(request: HttpRequest, resharing_id: UUID) -> Resharing:
    events = events_reshared_by(signed_in(request))
    return get_object_or_404(Resharing, pk=resharing_id, event__in=events)


@backlog(Shares.objects.filter(number__gt=1))
def resharing_tasks(_: QuerySet[Shares], user: User) -> Iterator[Task]:
    for ledger in ledgers_in(events_reshared_by(user)):
        for each in ledger.resharings:
            if text := _next_step(ledger, each, user):
                yield Task(text, each.get_absolute_url())
        if not ledger.obstacle and ledger.moves_money:
            text = f"Ask the Panel about the shares for {ledger.event}, changed since payment"
            yield Task(text, reverse("console:share_differences", args=[ledger.event.pk]))


def _next_step(ledger: ShareLedger, resharing: Resharing, user: User) -> str:
    if resharing.doubted_by_id not in (None, user.pk):
        return f"Confirm what the bank did with {resharing}"
    if ledger.why_held(resharing):
        return f"Cancel {resharing}, which is held, and recall it if it was sent"
    if resharing.status == _Status.PREPARED and resharing.prepared_by_id != user.pk:
        return f"Approve {resharing}"
    if resharing.status == _Status.APPROVED:
        return f"Send {resharing} to the agent, and record its payment"
    return ""


class Differences(ActionView[forms.ResharingForm]):
    form_class = forms.ResharingForm
    template_name = "payments/share_differences.html"
    title = "Shares changed since payment"
    button = "Record the Panel’s decision"

    @cached_property
    def ledger(self) -> ShareLedger:
        events = events_reshared_by(self.user)
        return ShareLedger(get_object_or_404(events, pk=self.kwargs["event_id"]))

    @property
    def back_url(self) -> str:
        return reverse("console:settlement_data", args=[self.ledger.event.pk])

    def get_initial(self) -> dict[str, Any]:
        return {"told_on": london_date(self.now)}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"charged_on": self.ledger.charged_on}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        record_access(self.request, "shares.viewed", self.ledger.event)
        table = difference_table(self.ledger.differences)
        context = super().get_context_data(ledger=self.ledger, **table, **kwargs)
        context["form"].show_again(fingerprint=self.ledger.fingerprint)
        return context

    def perform(self, data: dict[str, Any]) -> str:
        ticked = data.get("charged_on")
        resharing = actions.decide_resharing(
            event_id=self.ledger.event.pk,
            minute=minute_from(data),
            told_on=data["told_on"] if data["decision"] == "instruct" else None,
            charged_on=ticked and [s for s in self.ledger.charged_on if str(s.pk) in ticked],
            fingerprint=data["fingerprint"],
            **self.acting,
        )
        ready = f"{resharing} is ready for a colleague to approve."
        self.confirm(ready if resharing.is_open else "The payments stay as they were charged.")
        return resharing.get_absolute_url()


@require_safe
def detail(request: HttpRequest, resharing_id: UUID) -> HttpResponse:
    resharing = _find(request, resharing_id)
    record_access(request, "resharing.viewed", resharing)
    context = {"resharing": resharing, "held": ShareLedger(resharing.event).why_held(resharing)}
    context |= difference_table(differences_from(resharing.moves))
    return render(request, "payments/resharing.html", context)


@require_safe
def file(request: HttpRequest, resharing_id: UUID, ending: str) -> HttpResponseBase:
    """Download the PDF or CSV of a resharing that is approved, and neither paid nor held."""
    resharing = _find(request, resharing_id)
    if resharing.status != _Status.APPROVED or ending not in ("csv", "pdf"):
        raise Http404
    if ShareLedger(resharing.event).why_held(resharing):
        messages.error(request, f"{resharing} is held, so its files cannot be downloaded.")
        return redirect(resharing)
    record_access(request, "resharing.downloaded", resharing)
    if ending == "csv":
        content = resharing_csv(resharing)
        return made_download(f"{resharing}.csv", content, "text/csv; charset=utf-8")
    return download(resharing.document) if resharing.document else redirect(resharing)


class _Step(ActionView[FormT]):
    template_name = "payments/resharing_step.html"

    @cached_property
    def resharing(self) -> Resharing:
        return _find(self.request, self.kwargs["resharing_id"])

    @property
    def caption(self) -> str:
        return f"{self.resharing}, {self.resharing.event}"

    @property
    def back_url(self) -> str:
        return self.resharing.get_absolute_url()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        record_access(self.request, "resharing.viewed", self.resharing)
        table = difference_table(differences_from(self.resharing.moves))
        return super().get_context_data(**table, **kwargs)


class Approve(GuardedApproval, _Step[Form]):
    title = "Approve this instruction"
    introduction = "By approving it you confirm that you have checked the minute and the shares."
    button = "Approve"

    def check(self) -> Verdict:
        return verdict_on_resharing(self.resharing)

    def perform(self, data: dict[str, Any]) -> str:
        actions.approve_resharing(
            resharing_id=self.resharing.pk, verdict=self.verdict, **data, **self.acting
        )
        return self.done(f"You have approved {self.resharing}.")


class RecordPaid(_Step[forms.PaidForm]):
    form_class = forms.PaidForm
    title = button = "Record the payment"

    def perform(self, data: dict[str, Any]) -> str:
        actions.record_resharing_paid(resharing_id=self.resharing.pk, **data, **self.acting)
        return self.done(f"{self.resharing} is recorded as paid.")


class Cancel(_Step[forms.CancelForm]):
    form_class = forms.CancelForm
    title = button = "Cancel the resharing"
    introduction = (
        "The difference is then listed again. If this has gone to the Funds Administration Agent, "
        "first make sure that they will not act on it."
    )
    warning = True

    def perform(self, data: dict[str, Any]) -> str:
        actions.cancel_resharing(resharing_id=self.resharing.pk, **data, **self.acting)
        return self.done(f"{self.resharing} is cancelled.")


class AskToReverse(_Step[Form]):
    title = "Record what the bank did"
    introduction = "It moves no money. Any difference that it leaves is listed again."
    button = "Ask a colleague to confirm"
    warning = True

    def get_form_class(self) -> type[Form]:
        is_cancelled = self.resharing.status == _Status.CANCELLED
        return forms.PaidThoughCancelledForm if is_cancelled else forms.ReversalForm

    def perform(self, data: dict[str, Any]) -> str:
        actions.ask_to_reverse_resharing(resharing_id=self.resharing.pk, **data, **self.acting)
        return self.done("A colleague must now confirm the reversal.")


class SettleReversal(_Step[Form]):
    confirmed = True
    introduction = "Check with the Funds Administration Agent first, or it could be paid twice."
    warning = True

    @property
    def title(self) -> str:
        return "Confirm the reversal" if self.confirmed else "Drop the reversal"

    button = title

    def perform(self, data: dict[str, Any]) -> str:
        resharing = actions.settle_resharing_reversal(
            resharing_id=self.resharing.pk, confirmed=self.confirmed, **self.acting
        )
        return self.done(f"{resharing} is recorded as {resharing.status}.")
