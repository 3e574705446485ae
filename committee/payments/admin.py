from committee.casework.queries.access import DELIBERATORS
from committee.payments.models import Payment
from committee.payments.views import event_data, instructions, lists, runs
from p232site.accounts.models import Role
from p232site.console.registers import add_register
from p232site.console.site import View, console

SECRETARIAT = [Role.SECRETARIAT]


def _add(route: str, view: View, name: str) -> None:
    console.add_page(f"payments/{route}", view, name=name, roles=SECRETARIAT)


_add("", lists.waiting, "payments")
console.add_section(
    "Payments", "Interest, who pays, and instructions to settle.", page="payments", order=50
)
console.add_tasks(lists.tasks_for)

_add("claims/<slug:reference>/", instructions.claim_payments, "claim_payments")
_add("claims/<slug:reference>/prepare/", instructions.Prepare.as_view(), "payment_prepare")

add_register(
    "payments/instructions/",
    Payment,
    lists.Instructions,
    name="payment_instructions",
    roles=SECRETARIAT,
)
_add("instructions/<uuid:key>/", instructions.instruction, "payment")
_add("instructions/<uuid:key>/file.<slug:ending>", instructions.instruction_file, "payment_file")
_add("instructions/<uuid:key>/approve/", instructions.Approve.as_view(), "payment_approve")
_add("instructions/<uuid:key>/sent/", instructions.RecordSent.as_view(), "payment_sent")
for route, view, name in [
    ("", instructions.AskToReverse.as_view(), "payment_reverse"),
    ("confirm/", instructions.ConfirmReversal.as_view(), "payment_reversal_confirm"),
    ("drop/", instructions.DropReversal.as_view(), "payment_reversal_drop"),
]:
    _add(f"instructions/<uuid:key>/reversal/{route}", view, name)
_add("instructions/<uuid:key>/cancel/", instructions.Cancel.as_view(), "payment_cancel")
_add("instructions/<uuid:key>/paid/", instructions.RecordPaid.as_view(), "payment_paid")

_add("runs/", runs.run_list, "runs")
_add("runs/new/<uuid:event_id>/", runs.PrepareRun.as_view(), "run_prepare")
_add("runs/<uuid:run_id>/", runs.run_detail, "run")
_add("runs/<uuid:run_id>/file.<slug:ending>", runs.run_file, "run_file")
for route, view, name in [
    ("approve/", runs.ApproveRun.as_view(), "run_approve"),
    ("sent/", runs.RecordRunSent.as_view(), "run_sent"),
    ("paid/", runs.RecordRunPaid.as_view(), "run_paid"),
    ("cancel/", runs.CancelRun.as_view(), "run_cancel"),
    ("reversal/", runs.AskToReverseRun.as_view(), "run_reverse"),
    ("reversal/confirm/", runs.SettleRunReversal.as_view(), "run_reversal_confirm"),
    ("reversal/drop/", runs.SettleRunReversal.as_view(confirmed=False), "run_reversal_drop"),
]:
    _add(f"runs/<uuid:run_id>/{route}", view, name)

_add("events/", event_data.events, "payment_events")
_add("events/<uuid:event_id>/", event_data.event_data, "settlement_data")
_add("events/<uuid:event_id>/shares/", event_data.UploadShares.as_view(), "shares_upload")
_add(
    "events/<uuid:event_id>/<slug:kind>/",
    event_data.UploadSettlementData.as_view(),
    "settlement_upload",
)
_add(
    "events/<uuid:event_id>/<slug:kind>.<slug:ending>",
    event_data.settlement_file,
    "settlement_file",
)
console.add_page(
    "claims/<slug:reference>/positions.csv",
    event_data.claim_positions,
    name="claim_positions",
    roles=DELIBERATORS,
)
