from committee.casework.queries.access import DELIBERATORS
from committee.payments.models import Payment
from committee.payments.views import event_data, instructions, lists, resharing, reversals, runs
from p232site.accounts.models import Role
from p232site.console.registers import add_register
from p232site.console.site import Pages, console

SECRETARIAT = [Role.SECRETARIAT]

_payments = Pages("payments/", SECRETARIAT)
_payments.add("", lists.waiting, "payments")
console.add_section(
    "Payments", "Interest, who pays, and instructions to settle.", page="payments", order=50
)
console.add_tasks(lists.tasks_for)

_payments.add("claims/<slug:reference>/", instructions.claim_payments, "claim_payments")
_payments.add("claims/<slug:reference>/prepare/", instructions.Prepare, "payment_prepare")

add_register(
    "payments/instructions/",
    Payment,
    lists.Instructions,
    name="payment_instructions",
    roles=SECRETARIAT,
)

_payment = Pages("payments/instructions/<uuid:key>/", SECRETARIAT)
_payment.add("", instructions.instruction, "payment")
_payment.add("file.<slug:ending>", instructions.instruction_file, "payment_file")
_payment.add("approve/", instructions.Approve, "payment_approve")
_payment.add("sent/", instructions.RecordSent, "payment_sent")
_payment.add("reversal/", reversals.AskToReverse, "payment_reverse")
_payment.add("reversal/confirm/", reversals.ConfirmReversal, "payment_reversal_confirm")
_payment.add("reversal/drop/", reversals.DropReversal, "payment_reversal_drop")
_payment.add("paid-anyway/", reversals.ReportPaid, "payment_paid_anyway")
_payment.add("cancel/", instructions.Cancel, "payment_cancel")
_payment.add("paid/", instructions.RecordPaid, "payment_paid")

_payments.add("runs/", runs.run_list, "runs")
_payments.add("runs/new/<uuid:event_id>/", runs.PrepareRun, "run_prepare")

_run = Pages("payments/runs/<uuid:run_id>/", SECRETARIAT)
_run.add("", runs.run_detail, "run")
_run.add("file.<slug:ending>", runs.run_file, "run_file")
_run.add("approve/", runs.ApproveRun, "run_approve")
_run.add("sent/", runs.RecordRunSent, "run_sent")
_run.add("paid/", runs.RecordRunPaid, "run_paid")
_run.add("paid-anyway/", reversals.ReportRunPaid, "run_paid_anyway")
_run.add("cancel/", runs.CancelRun, "run_cancel")
_run.add("reversal/", reversals.AskToReverseRun, "run_reverse")
_run.add("reversal/confirm/", reversals.ConfirmRunReversal, "run_reversal_confirm")
_run.add("reversal/drop/", reversals.DropRunReversal, "run_reversal_drop")

_payments.add("events/", event_data.events, "payment_events")

_event = Pages("payments/events/<uuid:event_id>/", SECRETARIAT)
_event.add("", event_data.event_data, "settlement_data")
_event.add("shares/", event_data.UploadShares, "shares_upload")
_event.add("shares/difference/", resharing.Differences, "share_differences")
_event.add("<slug:kind>/", event_data.UploadSettlementData, "settlement_upload")
_event.add("<slug:kind>.<slug:ending>", event_data.settlement_file, "settlement_file")

_resharing = Pages("payments/resharings/<uuid:resharing_id>/", SECRETARIAT)
_resharing.add("", resharing.detail, "resharing")
_resharing.add("file.<slug:ending>", resharing.file, "resharing_file")
_resharing.add("approve/", resharing.Approve, "resharing_approve")
_resharing.add("paid/", resharing.RecordPaid, "resharing_paid")
_resharing.add("cancel/", resharing.Cancel, "resharing_cancel")
_resharing.add("reversal/", resharing.AskToReverse, "resharing_reverse")
_resharing.add("reversal/confirm/", resharing.SettleReversal, "resharing_reversal_confirm")
_resharing.add(
    "reversal/drop/", resharing.SettleReversal.as_view(confirmed=False), "resharing_reversal_drop"
)

console.add_page(
    "claims/<slug:reference>/positions.csv",
    event_data.claim_positions,
    name="claim_positions",
    roles=DELIBERATORS,
)
