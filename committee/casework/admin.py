from committee.casework.actions.guidance import RECORDERS
from committee.casework.queries.access import DELIBERATORS
from committee.casework.views import (
    authority,
    batches,
    bulk,
    drafting,
    evidence,
    files,
    findings,
    messages,
    papers,
    questions,
    queue,
    referring,
    requests,
    resolving,
    review,
    schedule,
    side_by_side,
)
from committee.casework.views.to_do import tasks_for
from p232site.accounts.models import Role
from p232site.console.site import Pages, console

SECRETARIAT = [Role.SECRETARIAT]
MEMBERS = [Role.COMMITTEE]
AUTHORITY = [Role.AUTHORITY]
OPERATORS = [Role.SYSTEM_OPERATOR, Role.DISTRIBUTOR]

_claims = Pages("claims/", DELIBERATORS)
_claims.add("", queue.queue, "claims")
_claims.add("export.<slug:ending>", queue.export, "claims_export")

_compare = Pages("events/<uuid:event_id>/compare/", DELIBERATORS)
_compare.add("", side_by_side.compare, "event_compare")
_compare.add("export.<slug:ending>", side_by_side.export, "event_compare_export")

_selected = Pages("claims/selected/", SECRETARIAT)
_selected.add("assign/", batches.AssignMany, "claims_assign")
_selected.add("referral/", batches.ReferMany, "claims_refer")
_selected.add("standard-reasons/", batches.StandardReasonsView, "claims_word")
_selected.add("complete/", batches.CompleteMany, "claims_complete")
_selected.add("finding/", bulk.FindOnMany, "claims_find", DELIBERATORS)
_selected.add("accept/", bulk.AcceptOnMany, "claims_accept", MEMBERS)

_claim = Pages("claims/<slug:reference>/", DELIBERATORS)
_claim.add("", review.review, "claim")
_claim.add("files/<uuid:key>/", files.case_file, "claim_file")
_claim.add("files/<uuid:key>/pages/<int:number>/", evidence.page_image, "claim_page_image")
_claim.add("instructions/", review.instruction_list, "claim_instructions")
_claim.add("schedule/", schedule.units, "claim_schedule")
_claim.add(
    "schedule/<slug:which>.<slug:ending>", schedule.download_schedule, "claim_schedule_download"
)
_claim.add("schedule/units/<path:code>/", schedule.unit, "claim_unit")
_claim.add("notes/new/", papers.NoteView, "claim_note")
_claim.add("requests/new/", requests.AskView, "claim_ask")
_claim.add("requests/<uuid:key>/cancel/", requests.CancelRequestView, "claim_request_cancel")
_claim.add("messages/", messages.SecretariatThread, "claim_messages")
_claim.add("reasons/", drafting.ReasonsView, "claim_reasons")
_claim.add("look-again/", questions.LookAgainView, "claim_look_again")
_claim.add("questions/<slug:key>/", questions.QuestionView, "claim_question", MEMBERS)
_claim.add("warnings/accept/", resolving.AcceptView, "claim_accept", MEMBERS)
_claim.add("findings/metered/", findings.MeteredView, "claim_metered")
_claim.add("findings/new/", drafting.AdjustView, "claim_adjust")
_claim.add("findings/<uuid:key>/lift/", findings.LiftView, "claim_lift")
_claim.add("findings/lacking-periods/", findings.LackingPeriodsView, "claim_lacking")
_claim.add("findings/upload/", schedule.ReviseView, "claim_revise")
_claim.add("findings/<uuid:key>/remove/", findings.RemoveFindingView, "claim_adjustment_remove")
_claim.add("completeness/", papers.CompletenessView, "claim_check", SECRETARIAT)
_claim.add("refer/", referring.ReferView, "claim_refer", SECRETARIAT)
_claim.add("referrals/new/", referring.AskAdviceView, "claim_ask_advice", SECRETARIAT)
_claim.add(
    "referrals/<uuid:key>/end/", referring.EndReferralView, "claim_referral_end", SECRETARIAT
)
_claim.add("referrals/<uuid:key>/advise/", papers.AdviceView, "claim_advise", MEMBERS)
_claim.add("messages/<uuid:message_id>/admit/", messages.AdmitView, "claim_admit", MEMBERS)

_messages = Pages("messages/", DELIBERATORS)
_messages.add("<uuid:message_id>/files/<uuid:file_id>/", messages.message_file, "message_file")
_messages.add("", messages.inbox, "messages", SECRETARIAT)
_messages.add(
    "events/<uuid:event_id>/<path:party_code>/",
    messages.SecretariatThread,
    "event_messages",
    SECRETARIAT,
)

_requests = Pages("requests/", OPERATORS)
_requests.add("", requests.request_list, "requests")
_requests.add("<uuid:key>/", requests.AnswerView, "request")

_applications = Pages("applications/", AUTHORITY)
_applications.add("", authority.application_list, "applications")
_applications.add("<slug:reference>/", authority.application, "application")
_applications.add("<slug:reference>/files/<uuid:key>/", files.application_file, "application_file")

_guidance = Pages("guidance/", RECORDERS)
_guidance.add("", authority.guidance_list, "guidance")
_guidance.add("new/", authority.RecordGuidanceView, "guidance_new")
_guidance.add("<uuid:key>/withdraw/", authority.WithdrawGuidanceView, "guidance_withdraw")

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
