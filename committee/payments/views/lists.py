"""What waits to be instructed, and what has been."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import Max, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html
from django.views.decorators.http import require_safe

from committee.payments.models import Payment, Reversal, Run
from committee.payments.queries.accounts import decisions_to_instruct
from committee.payments.queries.runs import runs_open_to
from p232site.accounts.models import Role, User
from p232site.accounts.queries import signed_in
from p232site.audit.actions import trail
from p232site.console.registers import Register
from p232site.console.site import Task
from p232site.core.amounts import format_money
from p232site.core.arrival import arrived_at
from p232site.core.london import format_date
from p232site.core.paging import page_of


def record_list_view(request: HttpRequest, title: str) -> None:
    user = signed_in(request)
    trail.record("register.viewed", subject=user, by=user, at=arrived_at(request), register=title)


@require_safe
def waiting(request: HttpRequest) -> HttpResponse:
    record_list_view(request, "Payments")
    decisions = decisions_to_instruct(signed_in(request))
    page = page_of(
        request, decisions.select_related("claim__party", "claim__event").defer("findings")
    )
    return render(request, "payments/waiting.html", {"page": page})


class Instructions(Register[Payment]):
    title = "Payment instructions"
    change_list_template = "payments/instructions.html"
    list_display = ["instruction", "lead_party", "standing", "due", "sum"]
    list_filter = ["status"]
    list_select_related = ["claim__party"]
    ordering = ["-prepared_at"]
    search_fields = [
        *("claim__reference", "claim__party__code", "claim__party__name"),
        "claim__party__former_names__name",
    ]
    search_help_text = "by claim or Lead Party"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Payment]:
        payments = Payment.objects.reviewable_by(signed_in(request)).order_by(*self.ordering)
        return payments.defer("charges")

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        record_list_view(request, self.title)
        return super().changelist_view(request, extra_context)

    def instruction(self, payment: Payment) -> str:
        return format_html(
            '<a class="nowrap" href="{}">{}</a>', payment.get_absolute_url(), payment
        )

    @admin.display(description="Lead Party", ordering="party_name")
    def lead_party(self, payment: Payment) -> str:
        return payment.payee

    @admin.display(description="Status", ordering="status")
    def standing(self, payment: Payment) -> str:
        return payment.standing

    @admin.display(ordering="due_on")
    def due(self, payment: Payment) -> str:
        return format_date(payment.due_on)

    @admin.display(description="Amount", ordering="amount")
    def sum(self, payment: Payment) -> str:
        return format_money(payment.amount)


def _run_tasks(user: User) -> Iterator[Task]:
    doubted = Reversal.objects.filter(confirmed_at=None).exclude(asked_by=user).values("payment")
    pending = Q(status__in=[Payment.Status.PREPARED, Payment.Status.APPROVED]) | Q(pk__in=doubted)
    payments = Payment.objects.filter(pending, run__in=runs_open_to(user)).order_by("run__number")
    rows = payments.values_list("run", "run__number", "run__prepared_by", "status")
    for key, number, preparer, status, sent_at, held in rows.annotate(
        Max("sent_at"), Max("held_because")
    ):
        run = Run(pk=key, number=number)
        if status == Payment.Status.PAID:
            text = f"Confirm that {run} was recorded as paid in error"
        elif status == Payment.Status.PREPARED:
            text = "" if preparer == user.pk else f"Approve payment run {run}"
        elif held:
            text = f"Recall {run} from the agent" if sent_at else f"Do not send {run}: it is held"
        else:
            text = f"Record the payment of {run}" if sent_at else f"Send {run} to the agent"
        if text:
            yield Task(text, run.get_absolute_url())


def tasks_for(user: User) -> Iterator[Task]:
    if Role.SECRETARIAT not in user.roles:
        return
    reviewable = Payment.objects.reviewable_by(user).filter(run=None)
    yield from _run_tasks(user)
    for held in reviewable.exclude(held_because="").select_related("claim").defer("charges"):
        text = (
            f"Recall {held} from the agent" if held.sent_at else f"Do not send {held}: it is held"
        )
        yield Task(text, held.get_absolute_url())
    doubted = Reversal.objects.filter(payment__in=reviewable, confirmed_at=None)
    for reversal in doubted.exclude(asked_by=user).select_related("payment__claim"):
        text = f"Confirm that {reversal.payment} was recorded as paid in error"
        yield Task(text, reversal.payment.get_absolute_url())
    if count := decisions_to_instruct(user).count():
        yield Task(f"Prepare payment instructions: {count:,} waiting", reverse("console:payments"))
    payments, url = reviewable.filter(held_because=""), reverse("console:payment_instructions")
    if count := payments.filter(status=Payment.Status.PREPARED).exclude(prepared_by=user).count():
        yield Task(
            f"Approve payment instructions: {count:,} waiting", f"{url}?status__exact=prepared"
        )
    if count := payments.filter(status=Payment.Status.APPROVED).count():
        yield Task(
            f"Send instructions, and record each payment: {count:,} open",
            f"{url}?status__exact=approved",
        )
