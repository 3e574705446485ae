from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_POST

from claims.actions.evidence import add_evidence, remove_evidence
from claims.forms.evidence import EvidenceForm
from claims.views.base import ClaimView, own_claim
from p232site.accounts.roles import signed_in
from p232site.core.arrival import arrived_at
from p232site.core.changes import changing
from p232site.core.errors import Refused
from p232site.files.storage import store_file


class EvidenceView(ClaimView[EvidenceForm]):
    title = "Evidence"
    template_name = "claims/evidence.html"
    form_class = EvidenceForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        evidence = self.claim.evidence.select_related("file", "added_by")
        return super().get_context_data(evidence=evidence, **kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        claim_id = self.claim.pk
        files = [store_file(each, name=each.name, now=self.now) for each in data["uploads"]]
        with changing():
            for file in files:
                add_evidence(
                    claim_id=claim_id,
                    file=file,
                    description=data["description"],
                    by=self.user,
                    now=self.now,
                )
        self.confirm(f"{len(files)} file{pluralize(len(files))} added.")
        return self.request.path


@require_POST
@login_required
def remove(request: HttpRequest, reference: str, evidence_id: UUID) -> HttpResponse:
    claim = own_claim(request, reference)
    by, now = signed_in(request), arrived_at(request)
    try:
        remove_evidence(claim_id=claim.pk, evidence_id=evidence_id, by=by, now=now)
        messages.success(request, "File removed.")
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("claims:evidence", reference)
