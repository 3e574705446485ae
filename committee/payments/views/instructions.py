"""One account's payments, and one instruction from its preparation to its payment."""

from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from claims.views.base import record_view
from committee.casework.views.base import find_case
from committee.disclosure.queries import Verdict
from committee.payments.actions import instructing
from committee.payments.documents import calculation_context, charge_table, instruction_csv
from committee.payments.forms import (
    CancelForm,
    PaidForm,
    PaidWhileHeldForm,
    PrepareForm,
    RecallForm,
)
from committee.payments.models import Payment
from committee.payments.queries.accounts import Account
from committee.payments.queries.approvals import changes_since_approval
from committee.payments.queries.checks import checks_on_payment, why_held
from committee.payments.queries.resolved import resolved_behind
from committee.payments.queries.sums import verdict_on_payments
from committee.payments.views.guarded import GuardedApproval
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.audit.queries import entries_about
from p232site.core.amounts import format_money
from p232site.core.arrival import arrived_at
from p232site.core.forms import Form, FormT
from p232site.core.london import format_date, london_date
from p232site.files.views.downloads import download, made_download


def _find(request: HttpRequest, key: UUID) -> Payment:
    payments = Payment.objects.reviewable_by(signed_in(request))
    return get_object_or_404(payments.select_related("claim__party", "claim__event"), pk=key)


def _checks(payment: Payment, request: HttpRequest) -> dict[str, Any]:
    checks = changes_since_approval([payment])
    checks += checks_on_payment(payment, signed_in(request))
    return {
        "holds": [check for check in checks if check.blocks],
        "warnings": [check for check in checks if not check.blocks],
        "resolved_by_claim": resolved_behind([payment], signed_in(request)),
    }


@require_safe
def claim_payments(request: HttpRequest, reference: str) -> HttpResponse:
    claim = find_case(request, reference)
    record_view(request, claim, "payments_viewed", page=request.path)
    payments = Payment.objects.on_account_of(claim).select_related("claim").reverse()
    context = {"claim": claim, "account": Account(claim), "payments": payments}
    return render(request, "payments/claim.html", context)


@require_safe
def instruction(request: HttpRequest, key: UUID) -> HttpResponse:
    payment = _find(request, key)
    record_view(request, payment.claim, "payment_viewed", page=request.path)
    context = calculation_context(payment) | charge_table(payment)
    context |= _checks(payment, request)
    context["reversals"] = payment.reversals.select_related("asked_by", "confirmed_by")
    context["reversal"] = payment.reversals.filter(confirmed_at=None).first()
    if context["holds"]:
        downloads = entries_about(payment.claim).filter(action="claim.payment_downloaded")
        context["download"] = downloads.filter(details__file__startswith=f"{payment}.").last()
    elif payment.status == Payment.Status.PREPARED:
        context["out_of_date"] = instructing.why_out_of_date(payment, arrived_at(request))
    return render(request, "payments/instruction.html", context)


@require_safe
def instruction_file(request: HttpRequest, key: UUID, ending: str) -> HttpResponseBase:
    """Download an approved or paid instruction's PDF or CSV, unless it is held or in a run."""
    payment = _find(request, key)
    if payment.run_id or payment.status not in (Payment.Status.APPROVED, Payment.Status.PAID):
        raise Http404
    if why_held(payment):
        messages.error(request, f"{payment} is held, so its files cannot be downloaded.")
        return redirect(payment)
    response: HttpResponseBase
    if ending == "pdf" and payment.document:
        response = download(payment.document)
    elif ending == "csv":
        response = made_download(
            f"{payment}.csv", instruction_csv(payment), "text/csv; charset=utf-8"
        )
    else:
        raise Http404
    record_view(request, payment.claim, "payment_downloaded", file=f"{payment}.{ending}")
    return response


class Prepare(ActionView[PrepareForm]):
    form_class = PrepareForm
    title = "Prepare a payment instruction"
    introduction = (
        "Paid alone, an award can be worked out by every Party from its own charge. A payment run "
        "hides it among others, so use one if you can.\n\n"
        "You will see the interest and every Party’s share on the next page. Nothing can be sent "
        "until a colleague has approved it."
    )
    button = "Prepare the instruction"

    @cached_property
    def account(self) -> Account:
        return Account(find_case(self.request, self.kwargs["reference"]))

    @property
    def caption(self) -> str:
        return f"{self.account.claim}, {self.account.claim.party.name}"

    @property
    def back_url(self) -> str:
        return reverse("console:claim_payments", args=[self.account.claim.reference])

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        record_view(request, self.account.claim, "payments_viewed", page=request.path)
        return redirect(self.back_url) if self.account.obstacle else super().get(request)

    def get_initial(self) -> dict[str, Any]:
        return {"told_on": london_date(self.now)}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"estimates": self.account.estimated_dates()}

    def perform(self, data: dict[str, Any]) -> str:
        payment = instructing.prepare_payment(
            claim_id=self.account.claim.pk, **data["arguments"], **self.acting
        )
        self.confirm(f"{payment} is ready for a colleague to approve.")
        return payment.get_absolute_url()


class PaymentView(ActionView[FormT]):
    @cached_property
    def payment(self) -> Payment:
        return _find(self.request, self.kwargs["key"])

    @property
    def caption(self) -> str:
        return f"{self.payment}, {self.payment.party_name}"

    @property
    def back_url(self) -> str:
        return self.payment.get_absolute_url()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        record_view(request, self.payment.claim, "payment_viewed", page=request.path)
        return super().get(request, *args, **kwargs)


class Approve(GuardedApproval, PaymentView[Form]):
    template_name = "payments/approve.html"
    title = "Approve this instruction"
    button = "Approve"

    def check(self) -> Verdict:
        return verdict_on_payments([self.payment], self.payment.claim.event_id)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**_checks(self.payment, self.request), **kwargs)

    @property
    def introduction(self) -> str:
        payment = self.payment
        verb = "repay" if payment.is_repayment else "be paid"
        return (
            f"{payment.payee} will {verb} {format_money(payment.size)} on "
            f"{format_date(payment.due_on)}. {payment.prepared_by} prepared this.\n\n"
            "By approving it you confirm that you have checked the award, the dates and the shares."
        )

    def perform(self, data: dict[str, Any]) -> str:
        instructing.approve_payment(
            payment_id=self.payment.pk, verdict=self.verdict, **data, **self.acting
        )
        return self.done(f"You have approved {self.payment}.")


class RecordSent(PaymentView[Form]):
    title = "Record that it was sent"
    introduction = (
        "Say this once both files have gone to the Funds Administration Agent. If its award, "
        "shares or dates then move, you will get a task to recall it."
    )
    button = "Record that it was sent"

    def perform(self, data: dict[str, Any]) -> str:
        instructing.record_sent(payment_id=self.payment.pk, **self.acting)
        return self.done(f"{self.payment} is recorded as sent.")


class Cancel(PaymentView[CancelForm]):
    title = "Cancel this instruction"
    introduction = (
        "It stays on record, and you can then prepare another.\n\nIf it has gone to the Funds "
        "Administration Agent, first make sure that they will not act on it."
    )
    button = "Cancel the instruction"
    warning = True

    def get_form_class(self) -> type[CancelForm]:
        return RecallForm if self.payment.sent_at else CancelForm

    def perform(self, data: dict[str, Any]) -> str:
        instructing.cancel_payment(payment_id=self.payment.pk, reason=data["reason"], **self.acting)
        self.confirm(f"{self.payment} is cancelled.")
        return reverse("console:claim_payments", args=[self.payment.claim.reference])


class RecordPaid(PaymentView[PaidForm]):
    title = "Record the payment"
    button = "Record the payment"

    @property
    def introduction(self) -> str:
        payment = self.payment
        verb = "has repaid" if payment.is_repayment else "has been paid"
        return (
            f"This records that {payment.payee} {verb} {format_money(payment.size)}.\n\nInterest "
            "runs to the day before payment (G3.3.6(a)). If the date or Bank Rate has turned out "
            "differently from the instruction, we work out the correction."
        )

    def get_form_class(self) -> type[PaidForm]:
        return PaidWhileHeldForm if why_held(self.payment) else PaidForm

    def get_initial(self) -> dict[str, Any]:
        return {"paid_on": self.payment.paid_on}

    def perform(self, data: dict[str, Any]) -> str:
        instructing.record_paid(payment_id=self.payment.pk, **data, **self.acting)
        return self.done(f"{self.payment} is recorded as paid.")
