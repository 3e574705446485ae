from django.urls import include, path

from claims.views import (
    buttons,
    claim,
    downloads,
    draft_sections,
    evidence,
    extensions,
    follow_up,
    fuel_security,
    home,
    messages,
    signing,
    warnings,
)

_draft = [
    path("statement/", draft_sections.StatementView.as_view(), name="statement"),
    path("period/", fuel_security.PeriodView.as_view(), name="period"),
    path("costs/", fuel_security.CostsView.as_view(), name="costs"),
    path("director/", fuel_security.DirectorsStatementView.as_view(), name="directors_statement"),
    path("director/<int:place>/", fuel_security.DirectorsStatementView.as_view(), name="generator"),
    path("director/<int:place>/print/", fuel_security.statement_to_sign, name="statement_to_sign"),
    path(
        "director/<int:place>/remove/",
        fuel_security.RemoveGeneratorView.as_view(),
        name="remove_generator",
    ),
    path("evidence-to-follow/", draft_sections.EvidenceTimeView.as_view(), name="evidence_time"),
    path("warnings/<slug:key>/", warnings.WarningNoteView.as_view(), name="warning_note"),
    path("check/", signing.CheckView.as_view(), name="check"),
    path("ask-for-signature/", buttons.ask_for_signature, name="ask_for_signature"),
    path("discard/", claim.DiscardView.as_view(), name="discard"),
]

_evidence = [
    path("", evidence.EvidenceView.as_view(), name="evidence"),
    path("finish/", buttons.finish_evidence, name="finish_evidence"),
    path("<uuid:evidence_id>/", downloads.evidence, name="evidence_file"),
    path("<uuid:evidence_id>/remove/", evidence.RemovalView.as_view(), name="remove_evidence"),
    path("<uuid:evidence_id>/costs/", evidence.SupportsView.as_view(), name="tie_evidence"),
    path("describe/", evidence.DescriptionsView.as_view(), name="describe_all"),
    path(
        "<uuid:evidence_id>/describe/", evidence.DescriptionView.as_view(), name="describe_evidence"
    ),
]

_lodged = [
    path("confirmation/", claim.confirmation, name="confirmation"),
    path("as-lodged/", claim.signed_copy, name="signed_copy"),
    path("receipt/", downloads.receipt, name="receipt"),
    path("notices/<uuid:outcome_id>/", downloads.notice, name="notice"),
    path("more-time/", extensions.TimeForEvidenceView.as_view(), name="time_for_evidence"),
    path("requests/<uuid:request_id>/", follow_up.RequestView.as_view(), name="request"),
    path("files/<uuid:file_id>/", downloads.enclosure, name="enclosure"),
    path("amend/", buttons.amend, name="amend"),
    path("messages/", messages.PartyThread.as_view(), name="messages"),
    path("appeal/", follow_up.AppealView.as_view(), name="appeal"),
    path("withdraw/", signing.WithdrawalView.as_view(), name="withdraw"),
]

app_name = "claims"

urlpatterns = [
    path("guide/", home.guide, name="guide"),
    path("claims/", home.home, name="home"),
    path("claims/deadlines.ics", home.calendar, name="calendar"),
    path("claims/receipts/<uuid:receipt_id>/", downloads.form_receipt, name="form_receipt"),
    path(
        "claims/unsigned/<uuid:form_id>/discard/", buttons.discard_prepared, name="discard_prepared"
    ),
    path(
        "claims/messages/<uuid:message_id>/files/<uuid:file_id>/",
        messages.message_file,
        name="message_file",
    ),
    path(
        "claims/messages/events/<uuid:event_id>/<path:party_code>/",
        messages.PartyThread.as_view(),
        name="event_messages",
    ),
    # The subject is a Black Start event, or a Fuel Security direction.
    path("claims/start/<uuid:subject_id>/<path:party_code>/", home.start, name="start"),
    path(
        "claims/more-time/<uuid:subject_id>/<slug:stage>/<path:party_code>/",
        extensions.TimeToClaimView.as_view(),
        name="time_to_claim",
    ),
    path("claims/<str:reference>/", claim.claim_page, name="claim"),
    path("claims/<str:reference>/", include([*_draft, *_lodged])),
    path("claims/<str:reference>/evidence/", include(_evidence)),
]
