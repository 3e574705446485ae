"""A payment run, from choosing its awards to recording that it was paid."""

from datetime import date
from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Count, Max, Q, Sum
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.views.decorators.http import require_safe

from claims.models import Claim
from claims.rules.checks import Check
from committee.disclosure.queries import Verdict
from committee.members.models import events_open_to
from committee.payments import forms
from committee.payments.actions import long_steps, runs
from committee.payments.actions.long_steps import Json
from committee.payments.documents import run_csv
from committee.payments.models import Payment, Shares
from committee.payments.queries.accounts import Account, decisions_to_instruct
from committee.payments.queries.approvals import changes_since_approval
from committee.payments.queries.books import Books
from committee.payments.queries.checks import checks_on_payment, why_held
from committee.payments.queries.resolved import resolved_behind
from committee.payments.queries.runs import RunBook, runs_open_to
from committee.payments.views.guarded import GuardedApproval
from committee.payments.views.lists import record_list_view
from committee.payments.views.long_steps import LongStep
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.audit.actions import trail
from p232site.core.amounts import format_money
from p232site.core.arrival import arrived_at
from p232site.core.batches import Batch
from p232site.core.forms import Form, FormT
from p232site.core.london import london_date
from p232site.core.paging import page_of
from p232site.files.views.downloads import download, made_download
from p232site.market.models import Event

Status = Payment.Status


def _find_run(request: HttpRequest, run_id: UUID) -> RunBook:
    return RunBook(get_object_or_404(runs_open_to(signed_in(request)), pk=run_id))


def _audit_access(
    request: HttpRequest, book: RunBook, action: str = "claim.listed_in_payment_run"
) -> None:
    entries = [(each.claim, {"page": request.path}) for each in book.payments]
    trail.record_each(action, entries, by=signed_in(request), at=arrived_at(request))


@require_safe
def run_list(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    record_list_view(request, "Payment runs")
    counts = {each.value: Count("payments", filter=Q(payments__status=each)) for each in Status}
    listed = runs_open_to(user).annotate(
        amount=Sum("payments__amount"),
        due_on=Max("payments__due_on"),
        sent_at=Max("payments__sent_at"),
        held=Count("payments", filter=~Q(payments__held_because="")),
        size=Count("payments"),
        **counts,
    )
    waiting = decisions_to_instruct(user).values("claim__event")
    context = {
        "page": page_of(request, listed.select_related("event").order_by("-number")),
        "events": Event.objects.filter(pk__in=waiting),
    }
    return render(request, "payments/runs.html", context)


@require_safe
def run_detail(request: HttpRequest, run_id: UUID) -> HttpResponse:
    book = _find_run(request, run_id)
    _audit_access(request, book)
    context = {"run": book.run, "book": book, "reversal": next(iter(book.reversals), None)}
    changes = changes_since_approval(book.payments)
    return render(request, "payments/run.html", context | {"warnings": changes})


@require_safe
def run_file(request: HttpRequest, run_id: UUID, ending: str) -> HttpResponseBase:
    """Download an approved run's PDF or CSV, unless any instruction in it is paid or held."""
    book = _find_run(request, run_id)
    if not book.is_whole or ending not in ("csv", "pdf"):
        raise Http404
    if not book.is_payable:
        messages.error(request, "Awards in this run have been paid, so its files are withheld.")
        return redirect(book.run)
    if held := next((each for each in book.payments if why_held(each, book.books)), None):
        messages.error(request, f"{held} is held, so this run’s files cannot be downloaded.")
        return redirect(book.run)
    _audit_access(request, book, "claim.run_downloaded")
    if ending == "csv":
        return made_download(f"{book.run}.csv", run_csv(book), "text/csv; charset=utf-8")
    return download(book.run.document) if book.run.document else redirect(book.run)


class PrepareRun(LongStep[forms.PrepareRunForm]):
    form_class = forms.PrepareRunForm
    template_name = "payments/run_prepare.html"
    title = "Prepare a payment run"
    doing = "Preparing the run"
    back_url = reverse_lazy("console:runs")

    @cached_property
    def event(self) -> Event:
        return get_object_or_404(events_open_to(self.user), pk=self.kwargs["event_id"])

    @cached_property
    def waiting(self) -> list[Any]:
        decisions = decisions_to_instruct(self.user).filter(claim__event=self.event)
        decisions = decisions.select_related("claim__party").defer("findings")
        return list(decisions.order_by("claim__party__name"))

    @property
    def offered(self) -> list[Any]:
        """The awards that fit in one run."""
        return self.waiting[: runs.MOST_IN_A_RUN]

    @cached_property
    def ticked(self) -> list[Claim]:
        if not self.typed:
            return [each.claim for each in self.offered]
        chosen = set(self.typed.getlist("claim"))
        return [each.claim for each in self.waiting if each.claim.reference in chosen]

    def get_initial(self) -> dict[str, Any]:
        return {"told_on": london_date(self.now)}

    def get_form_kwargs(self) -> dict[str, Any]:
        estimates: dict[date, date] = {}
        books = Books(each.claim for each in self.offered)
        for decision in self.offered:
            estimates |= Account(decision.claim, books).estimated_dates()
        return super().get_form_kwargs() | {"estimates": dict(sorted(estimates.items()))}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        record_list_view(self.request, "Payments")
        owed = [each.award - each.instructed for each in self.waiting]
        left = owed[runs.MOST_IN_A_RUN :]
        return super().get_context_data(
            total=sum(owed),
            left_over=len(left),
            total_left_over=sum(left),
            total_offered=sum(owed) - sum(left),
            has_shares=Shares.objects.in_force(self.event) is not None,
            **kwargs,
        )

    def perform(self, data: dict[str, Any]) -> str:
        return self.take(
            long_steps.prepare,
            len(self.ticked),
            event=self.event.pk,
            claims=[claim.pk for claim in self.ticked],
            confirmed_dates=list(data.pop("arguments")["confirmed_dates"].items()),
            **data,
        )

    def conclude(self, outcome: Json) -> str:
        ready = f"{outcome['run']} is ready for a colleague to approve. Awards in it"
        self.report(Batch(outcome["done"], outcome["skipped"]), ready)
        if left := decisions_to_instruct(self.user).filter(claim__event=self.event).count():
            messages.info(self.request, f"Awards still waiting for another run: {left:,}.")
        return str(outcome["address"])


class RunView(ActionView[FormT]):
    @cached_property
    def book(self) -> RunBook:
        return _find_run(self.request, self.kwargs["run_id"])

    @property
    def caption(self) -> str:
        return f"{self.book.run}, {format_money(self.book.amount)}"

    @property
    def back_url(self) -> str:
        return self.book.run.get_absolute_url()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        _audit_access(self.request, self.book)
        return super().get_context_data(book=self.book, **kwargs)


class ApproveRun(GuardedApproval, LongStep[forms.ApproveRunForm], RunView[forms.ApproveRunForm]):
    form_class = forms.ApproveRunForm
    template_name = "payments/run_approve.html"
    title = button = "Approve the run"
    doing = "Approving the run"

    def check(self) -> Verdict:
        return long_steps.verdict_on_run(self.book, self.now)

    def get_initial(self) -> dict[str, Any]:
        return {"reason": self.book.run.reason}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        concerns: dict[Check, list[Payment]] = {}
        for payment in self.book.payments:
            for check in checks_on_payment(payment, self.user, self.book.books):
                concerns.setdefault(check, []).append(payment)
        context = super().get_context_data(concerns=concerns.items(), **kwargs)
        context["resolved_by_claim"] = resolved_behind(self.book.payments, self.user)
        context["form"].show_again(fingerprint=self.book.fingerprint)
        return context

    def perform(self, data: dict[str, Any]) -> str:
        return self.take(long_steps.approve, len(self.book.payments), run=self.book.run.pk, **data)

    def conclude(self, outcome: Json) -> str:
        self.report(Batch(outcome["done"], outcome["skipped"]), "Instructions approved")
        return self.back_url


class RecordRunSent(RunView[Form]):
    title = button = "Record that the run was sent"
    introduction = (
        "Say this once both files have gone to the Funds Administration Agent. If any award, "
        "share or date in it then moves, you will get a task to recall it."
    )

    def perform(self, data: dict[str, Any]) -> str:
        runs.record_run_sent(run_id=self.book.run.pk, **self.acting)
        return self.done(f"{self.book.run} is recorded as sent.")


class RecordRunPaid(LongStep[forms.PaidForm], RunView[forms.PaidForm]):
    title = button = "Record that the run was paid"
    doing = "Recording the payment"
    introduction = (
        "Interest runs to the day before payment (G3.3.6(a)). If the date or Bank Rate has turned "
        "out differently, we work out each correction for a later run."
    )

    def get_form_class(self) -> type[forms.PaidForm]:
        return forms.PaidWhileHeldForm if self.book.held else forms.PaidForm

    def perform(self, data: dict[str, Any]) -> str:
        awards = len(self.book.payments)
        return self.take(long_steps.record_paid, awards, run=self.book.run.pk, **data)

    def conclude(self, outcome: Json) -> str:
        return self.done(f"{self.book.run} is recorded as paid.")


class CancelRun(RunView[forms.CancelForm]):
    title = button = "Cancel the run"
    introduction = (
        "Every instruction in it is cancelled, and its awards wait for another run.\n\nIf it has "
        "gone to the Funds Administration Agent, first make sure that they will not act on it."
    )
    warning = True

    def get_form_class(self) -> type[forms.CancelForm]:
        was_sent = any(each.sent_at for each in self.book.payments)
        return forms.RecallForm if was_sent else forms.CancelForm

    def perform(self, data: dict[str, Any]) -> str:
        runs.cancel_run(run_id=self.book.run.pk, reason=data["reason"], **self.acting)
        return self.done(f"{self.book.run} is cancelled.")
