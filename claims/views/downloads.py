"""Downloads of a claim's files by its own Party. The console has separate views."""

from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_safe

from claims.models import Claim, FormReceipt, PreparedForm
from claims.views.base import own_claim, record_view
from p232site.accounts.queries import signed_in
from p232site.audit.views import record_access
from p232site.files.models import StoredFile
from p232site.files.views.downloads import download


@require_safe
@login_required
def evidence(request: HttpRequest, reference: str, evidence_id: UUID) -> HttpResponseBase:
    claim = own_claim(request, reference)
    return _send(request, claim, "evidence", get_object_or_404(claim.evidence, pk=evidence_id).file)


@require_safe
@login_required
def receipt(request: HttpRequest, reference: str) -> HttpResponseBase:
    claim = own_claim(request, reference)
    if claim.receipt is None and not claim.is_draft:
        messages.info(request, "Your claim is lodged. Its receipt will be ready in a moment.")
        return redirect(claim)
    return _send(request, claim, "receipt", claim.receipt)


@require_safe
@login_required
def form_receipt(request: HttpRequest, receipt_id: UUID) -> HttpResponseBase:
    user = signed_in(request)
    found = get_object_or_404(FormReceipt, pk=receipt_id, party__in=user.party_roles)
    if found.document is None:
        messages.info(
            request, "Your form has been received. Its receipt will be ready in a moment."
        )
        return redirect(found.claim or "claims:home")
    record_access(request, "claim.receipt_downloaded", found.claim or found)
    return download(found.document)


@require_safe
@login_required
def notice(request: HttpRequest, reference: str, outcome_id: UUID) -> HttpResponseBase:
    claim = own_claim(request, reference)
    return _send(request, claim, "notice", claim.issued_notice(outcome_id))


@require_safe
@login_required
def enclosure(request: HttpRequest, reference: str, file_id: UUID) -> HttpResponseBase:
    """Download a file that the Party sent with an answer, an appeal or a form not yet signed."""
    claim = own_claim(request, reference)
    unsigned = PreparedForm.objects.filter(party=claim.party_id)
    holders = (claim.requests.to_party(), claim.appeals.all(), unsigned)
    if not any(holder.filter(files=file_id).exists() for holder in holders):
        raise Http404
    return _send(request, claim, "enclosure", StoredFile.objects.get(pk=file_id))


def _send(
    request: HttpRequest, claim: Claim, what: str, file: StoredFile | None
) -> HttpResponseBase:
    if file is None:
        raise Http404
    record_view(request, claim, f"{what}_downloaded", sha256=file.sha256)
    return download(file)
