"""Pages on which two people record that the bank did otherwise than our record says (MONEY-13)."""

from typing import Any

from committee.payments.actions import reversing, runs
from committee.payments.forms import PaidThoughCancelledForm, ReversalForm
from committee.payments.models import Payment
from committee.payments.queries.bank_records import effect_of_reversing
from committee.payments.views.instructions import PaymentView
from committee.payments.views.runs import RunView
from p232site.core.forms import Form, FormT

_TEMPLATE = "payments/reversal.html"
_ASK = "Ask a colleague to confirm"
_NOT_PAID = (
    "Do this if the payment bounced, or was recorded by mistake. It moves no money.\n\nOnce a "
    "colleague confirms it, an instruction is open again. If a later one has overtaken it, it is "
    "cancelled, and the account’s next instruction makes up the balance."
)
_PAID_ANYWAY = (
    "Do this if the agent made the payment in spite of the cancellation. It moves no money.\n\n"
    "Once a colleague confirms it, the payment counts. Anything paid twice is recovered by the "
    "account’s next instruction."
)
_CHECK = "Check with the Funds Administration Agent first, or an award could be paid twice."


def _effect(payments: list[Payment]) -> dict[str, Any]:
    return {"effect": effect_of_reversing(payments), "count": len(payments)} if payments else {}


class _OnPayment(PaymentView[FormT]):
    template_name = _TEMPLATE
    warning = True
    statuses = [Payment.Status.PAID, Payment.Status.CANCELLED]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        concerned = [self.payment] if self.payment.status in self.statuses else []
        reversal = self.payment.reversals.filter(confirmed_at=None).first()
        return super().get_context_data(reversal=reversal, **_effect(concerned), **kwargs)


class AskToReverse(_OnPayment[ReversalForm]):
    form_class = ReversalForm
    statuses = [Payment.Status.PAID]
    title = "Reverse the record of payment"
    introduction = _NOT_PAID
    button = _ASK

    def perform(self, data: dict[str, Any]) -> str:
        reversing.ask_to_reverse(payment_id=self.payment.pk, **data, **self.acting)
        return self.done("A colleague must now confirm the reversal.")


class ReportPaid(_OnPayment[PaidThoughCancelledForm]):
    form_class = PaidThoughCancelledForm
    statuses = [Payment.Status.CANCELLED]
    title = "Record that a cancelled instruction was paid"
    introduction = _PAID_ANYWAY
    button = _ASK

    def perform(self, data: dict[str, Any]) -> str:
        reversing.report_paid_though_cancelled(payment_id=self.payment.pk, **data, **self.acting)
        return self.done("A colleague must now confirm that it was paid.")


class ConfirmReversal(_OnPayment[Form]):
    title = button = "Confirm the reversal"
    introduction = _CHECK

    def perform(self, data: dict[str, Any]) -> str:
        payment = reversing.confirm_reversal(payment_id=self.payment.pk, **self.acting)
        return self.done(
            f"{payment} is {'now' if payment.paid_on else 'no longer'} recorded as paid."
        )


class DropReversal(PaymentView[Form]):
    title = button = "Drop the reversal"
    introduction = "The instruction stays as it is recorded."

    def perform(self, data: dict[str, Any]) -> str:
        payment = reversing.drop_reversal(payment_id=self.payment.pk, **self.acting)
        return self.done(f"{payment} stays recorded as {payment.status}.")


class _OnRun(RunView[FormT]):
    template_name = _TEMPLATE
    warning = True

    def concerned(self) -> list[Payment]:
        return self.book.in_doubt

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        reversal = next(iter(self.book.reversals), None)
        return super().get_context_data(reversal=reversal, **_effect(self.concerned()), **kwargs)


class AskToReverseRun(_OnRun[ReversalForm]):
    form_class = ReversalForm
    title = "Reverse the record of payment"
    introduction = f"{_NOT_PAID}\n\nIf only one award bounced, say so on its own instruction."
    button = _ASK

    def concerned(self) -> list[Payment]:
        return self.book.having(Payment.Status.PAID)

    def perform(self, data: dict[str, Any]) -> str:
        runs.ask_to_reverse_run(run_id=self.book.run.pk, **data, **self.acting)
        return self.done(
            f"{self.book.run} stays recorded as paid until a colleague confirms the reversal."
        )


class ReportRunPaid(_OnRun[PaidThoughCancelledForm]):
    form_class = PaidThoughCancelledForm
    title = "Record that a cancelled run was paid"
    introduction = _PAID_ANYWAY
    button = _ASK

    def concerned(self) -> list[Payment]:
        return self.book.cancelled_after_approval

    def perform(self, data: dict[str, Any]) -> str:
        runs.report_run_paid_though_cancelled(run_id=self.book.run.pk, **data, **self.acting)
        return self.done("A colleague must now confirm that it was paid.")


class ConfirmRunReversal(_OnRun[Form]):
    title = button = "Confirm the reversal"
    introduction = _CHECK

    def perform(self, data: dict[str, Any]) -> str:
        was_paid = any(each.of_cancellation for each in self.book.reversals)
        runs.settle_run_reversal(run_id=self.book.run.pk, confirmed=True, **self.acting)
        return self.done(
            f"{self.book.run} is {'now' if was_paid else 'no longer'} recorded as paid."
        )


class DropRunReversal(RunView[Form]):
    title = button = "Drop the reversal"
    introduction = "The run stays as it is recorded."

    def perform(self, data: dict[str, Any]) -> str:
        runs.settle_run_reversal(run_id=self.book.run.pk, confirmed=False, **self.acting)
        return self.done(f"{self.book.run} stays recorded as {self.book.status}.")
