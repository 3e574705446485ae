from django.urls import include, path

from claims.views import claim, downloads, evidence, home, parts, signing

_one_claim = [
    path("", claim.claim_page, name="claim"),
    path("statement/", parts.StatementView.as_view(), name="statement"),
    path("evidence/", evidence.EvidenceView.as_view(), name="evidence"),
    path("evidence/<uuid:evidence_id>/", downloads.evidence, name="evidence_file"),
    path("evidence/<uuid:evidence_id>/remove/", evidence.remove, name="remove_evidence"),
    path("check/", signing.CheckView.as_view(), name="check"),
    path("confirmation/", claim.confirmation, name="confirmation"),
    path("as-lodged/", claim.signed_copy, name="signed_copy"),
    path("receipt/", downloads.receipt, name="receipt"),
    path("notices/<uuid:outcome_id>/", downloads.notice, name="notice"),
    path("withdraw/", signing.WithdrawalView.as_view(), name="withdraw"),
]

app_name = "claims"
urlpatterns = [
    path("claims/", home.home, name="home"),
    path("claims/start/<uuid:event_id>/<path:party_code>/", home.start, name="start"),
    path("claims/<str:reference>/", include(_one_claim)),
]
