from collections.abc import Collection

from committee.casework.actions.guidance import RECORDERS
from committee.casework.queries.access import DELIBERATORS
from committee.casework.views import (
    authority,
    batches,
    files,
    findings,
    messages,
    papers,
    queue,
    referring,
    requests,
    review,
    schedule,
)
from committee.casework.views.to_do import tasks_for
from p232site.accounts.models import Role
from p232site.console.site import View, console

SECRETARIAT = [Role.SECRETARIAT]
MEMBERS = [Role.COMMITTEE]
AUTHORITY = [Role.AUTHORITY]
OPERATORS = [Role.SYSTEM_OPERATOR, Role.DISTRIBUTOR]


def _add(prefix: str, roles: Collection[Role], **pages: tuple[str, View]) -> None:
    for name, (route, view) in pages.items():
        console.add_page(prefix + route, view, name=name, roles=roles)


_add(
    "claims/",
    DELIBERATORS,
    claims=("", queue.queue),
    claims_export=("export.<slug:ending>", queue.export),
)
_add(
    "claims/selected/",
    SECRETARIAT,
    claims_assign=("assign/", batches.AssignMany.as_view()),
    claims_refer=("referral/", batches.ReferMany.as_view()),
    claims_word=("standard-reasons/", batches.StandardReasonsView.as_view()),
)
_add(
    "claims/<slug:reference>/",
    DELIBERATORS,
    claim=("", review.review),
    claim_file=("files/<uuid:key>/", files.case_file),
    claim_instructions=("instructions/", review.instruction_list),
    claim_schedule=("schedule/", schedule.units),
    claim_schedule_download=("schedule/<slug:which>.<slug:ending>", schedule.download_schedule),
    claim_unit=("schedule/units/<path:code>/", schedule.unit),
    claim_note=("notes/new/", papers.NoteView.as_view()),
    claim_ask=("requests/new/", requests.AskView.as_view()),
    claim_request_cancel=("requests/<uuid:key>/cancel/", requests.CancelRequestView.as_view()),
    claim_messages=("messages/", messages.SecretariatThread.as_view()),
    claim_reasons=("reasons/", findings.ReasonsView.as_view()),
    claim_metered=("findings/metered/", findings.MeteredView.as_view()),
    claim_adjust=("findings/new/", findings.AdjustView.as_view()),
    claim_lift=("findings/<uuid:key>/lift/", findings.LiftView.as_view()),
    claim_lacking=("findings/lacking-periods/", findings.LackingPeriodsView.as_view()),
    claim_revise=("findings/upload/", schedule.ReviseView.as_view()),
    claim_adjustment_remove=("findings/<uuid:key>/remove/", findings.RemoveFindingView.as_view()),
)
_add(
    "claims/<slug:reference>/",
    SECRETARIAT,
    claim_check=("completeness/", papers.CompletenessView.as_view()),
    claim_refer=("refer/", referring.ReferView.as_view()),
    claim_ask_advice=("referrals/new/", referring.AskAdviceView.as_view()),
    claim_referral_end=("referrals/<uuid:key>/end/", referring.EndReferralView.as_view()),
)
_add(
    "claims/<slug:reference>/",
    MEMBERS,
    claim_advise=("referrals/<uuid:key>/advise/", papers.AdviceView.as_view()),
    claim_admit=("messages/<uuid:message_id>/admit/", messages.AdmitView.as_view()),
)
_add(
    "messages/",
    DELIBERATORS,
    message_file=("<uuid:message_id>/files/<uuid:file_id>/", messages.message_file),
)
_add(
    "messages/",
    SECRETARIAT,
    messages=("", messages.inbox),
    event_messages=(
        "events/<uuid:event_id>/<path:party_code>/",
        messages.SecretariatThread.as_view(),
    ),
)
_add(
    "requests/",
    OPERATORS,
    requests=("", requests.request_list),
    request=("<uuid:key>/", requests.AnswerView.as_view()),
)
_add(
    "applications/",
    AUTHORITY,
    applications=("", authority.application_list),
    application=("<slug:reference>/", authority.application),
    application_file=("<slug:reference>/files/<uuid:key>/", files.application_file),
)
_add(
    "guidance/",
    RECORDERS,
    guidance=("", authority.guidance_list),
    guidance_new=("new/", authority.RecordGuidanceView.as_view()),
    guidance_withdraw=("<uuid:key>/withdraw/", authority.WithdrawGuidanceView.as_view()),
)

console.add_section("Claims", "What is waiting, on whom and for how long.", page="claims", order=10)
console.add_section(
    "Applications", "Your copy of each Fuel Security application.", page="applications", order=10
)
console.add_section("Messages", "What Lead Parties have written.", page="messages", order=12)
console.add_section("Requests", "What a committee has asked you.", page="requests", order=15)
console.add_section(
    "Guidance", "The Authority’s guidance, and the costs it excludes.", page="guidance", order=16
)
console.add_tasks(tasks_for)
