"""The lists of awards awaiting payment and of instructions, and the secretariat's payment tasks."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import Exists, Max, OuterRef, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils.html import format_html
from django.views.decorators.http import require_safe

from committee.payments.models import Payment, PaymentQuerySet, Reversal, Run
from committee.payments.queries.accounts import (
    decisions_to_instruct,
    on_accounts_of,
    unsettling_payments,
)
from committee.payments.queries.runs import runs_open_to
from committee.payments.views.resharing import resharing_tasks
from p232site.accounts.models import Role, User
from p232site.accounts.queries import signed_in
from p232site.audit.views import record_access
from p232site.console.backlogs import backlog
from p232site.console.registers import Register
from p232site.console.site import Task
from p232site.core.amounts import format_money
from p232site.core.london import format_date
from p232site.core.paging import page_of


def record_list_view(request: HttpRequest, title: str) -> None:
    record_access(request, "register.viewed", signed_in(request), register=title)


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


def tasks_for(user: User) -> Iterator[Task]:
    """Yield the user's payment tasks. Awards not yet instructed show on their event's card."""
    if Role.SECRETARIAT in user.roles:
        yield from _instruction_tasks(user)
        yield from _balance_tasks(user)
        yield from resharing_tasks(user)


_UNCONFIRMED = Reversal.objects.filter(confirmed_at=None)


@backlog(Payment.objects.open() | Payment.objects.filter(pk__in=_UNCONFIRMED.values("payment")))
def _instruction_tasks(payments: PaymentQuerySet, user: User) -> Iterator[Task]:
    payments = payments.exclude(pk__in=_UNCONFIRMED.filter(asked_by=user).values("payment"))
    yield from _run_tasks(payments, user)
    yield from _single_payment_tasks(payments.reviewable_by(user).filter(run=None), user)


def _run_tasks(payments: PaymentQuerySet, user: User) -> Iterator[Task]:
    payments = payments.filter(run__in=runs_open_to(user)).order_by("run__number")
    closed = Payment.objects.filter(run=OuterRef("run")).exclude(status=OuterRef("status"))
    rows = payments.annotate(is_split=Exists(closed)).values_list(
        "run", "run__number", "run__prepared_by", "status", "is_split"
    )
    for key, number, preparer, status, is_split, sent_at, held in rows.annotate(
        Max("sent_at"), Max("held_because")
    ):
        run = Run(pk=key, number=number)
        if status == Payment.Status.PAID:
            text = f"Confirm that {run} was recorded as paid in error"
        elif status == Payment.Status.CANCELLED:
            text = f"Confirm that {run} was paid although it was cancelled"
        elif status == Payment.Status.PREPARED:
            text = "" if preparer == user.pk else f"Approve payment run {run}"
        elif is_split:
            text = f"Cancel the unpaid part of {run}, or record its payment"
        elif held:
            text = f"Recall {run} from the agent" if sent_at else f"Do not send {run}: it is held"
        else:
            text = f"Record the payment of {run}" if sent_at else f"Send {run} to the agent"
        if text:
            yield Task(text, run.get_absolute_url())


def _single_payment_tasks(payments: PaymentQuerySet, user: User) -> Iterator[Task]:
    in_doubt = Q(status__in=[Payment.Status.PAID, Payment.Status.CANCELLED]) | ~Q(held_because="")
    for each in payments.filter(in_doubt).select_related("claim").defer("charges"):
        if each.status == Payment.Status.PAID:
            text = f"Confirm that {each} was recorded as paid in error"
        elif each.status == Payment.Status.CANCELLED:
            text = f"Confirm that {each} was paid although it was cancelled"
        elif each.sent_at:
            text = f"Recall {each} from the agent"
        else:
            text = f"Do not send {each}: it is held"
        yield Task(text, each.get_absolute_url())
    payments, url = payments.filter(held_because=""), reverse("console:payment_instructions")
    if count := payments.filter(status=Payment.Status.PREPARED).exclude(prepared_by=user).count():
        yield Task(
            f"Approve payment instructions: {count:,} waiting", f"{url}?status__exact=prepared"
        )
    if count := payments.filter(status=Payment.Status.APPROVED).count():
        yield Task(
            f"Send instructions, and record each payment: {count:,} open",
            f"{url}?status__exact=approved",
        )


@backlog(unsettling_payments())
def _balance_tasks(payments: PaymentQuerySet, user: User) -> Iterator[Task]:
    if count := on_accounts_of(payments, decisions_to_instruct(user)).count():
        text = f"Settle {count:,} account{pluralize(count)} whose award or interest has changed"
        yield Task(text, reverse("console:payments"))
