"""Evidence going in, and receipts and notices coming out."""

from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.datastructures import MultiValueDict
from ninja import Field, File, Form, Query, Router, Schema, UploadedFile

from claims import models
from claims.actions.evidence import add_evidence, remove_evidence, tie_evidence
from claims.api.views.caller import Caller, PartyRequest, PartyToken, RetryKey
from claims.api.views.errors import ERRORS
from claims.api.views.values import Body, Money, MoneyIn, Name, Page, Paging, Reference
from claims.forms.evidence import EvidenceForm, store_uploads
from p232site.core.errors import Refused
from p232site.files.models import StoredFile
from p232site.files.views.downloads import download

router = Router(tags=["Evidence and notices"], auth=PartyToken())

_A_FILE: dict[str, Any] = {
    "response": {200: None, **ERRORS},
    "openapi_extra": {"responses": {200: {"content": {"application/octet-stream": {}}}}},
}


class Support(Schema):
    heading: str
    amount: Money | None


class SupportIn(Body):
    heading: Name = Field(description="A cost heading of this kind of claim, such as `fuel`.")
    amount: MoneyIn | None = Field(None, description="How much of it the file supports.")


class SupportsIn(Body):
    supports: list[SupportIn] = Field(max_length=20)


class Evidence(Schema):
    id: UUID
    name: str = Field(validation_alias="file.name")
    size: int = Field(validation_alias="file.size")
    sha256: str = Field(validation_alias="file.sha256")
    description: str
    added_at: datetime
    supports: list[Support] = Field([], description="The cost headings that the file supports.")

    @staticmethod
    def resolve_supports(evidence: models.Evidence) -> list[dict[str, Any]]:
        return [
            {"heading": name, "amount": each} for name, each in sorted(evidence.amounts.items())
        ]


class CorrectedNotice(Schema):
    id: UUID = Field(description="Download it as you would a notice.")
    slip: str = Field(description="What was wrong with the words.")
    issued_at: datetime
    sha256: str = Field(validation_alias="notice.sha256")


class Notice(Schema):
    id: UUID
    award: Money | None = Field(description="Before interest. Null if the claim was ruled invalid.")
    issued_at: datetime
    replaces_id: UUID | None
    corrected_notices: list[CorrectedNotice] = Field([], description="The same decision, reworded.")
    sha256: str = Field(validation_alias="notice.sha256")


@router.get("/claims/{reference}/evidence", response={200: Page[Evidence], **ERRORS})
def list_evidence(request: PartyRequest, reference: Reference, paging: Query[Paging]) -> Any:
    """A claim's files."""
    claim = request.auth.claim(reference)
    request.auth.record("claim.evidence_listed", claim)
    return paging.of(claim.evidence.select_related("file"))


@router.post("/claims/{reference}/evidence", response={200: Evidence, **ERRORS})
def upload_evidence(
    request: PartyRequest,
    reference: Reference,
    file: File[UploadedFile],
    description: Form[str],
    key: RetryKey = None,
) -> Any:
    """Add a file to a draft, or to a claim that has been given time for evidence."""
    caller = request.auth
    claim = caller.claim(reference)
    form = EvidenceForm({"description": description}, MultiValueDict({"uploads": [file]}))
    if not form.is_valid():
        raise Refused(*(str(problem) for each in form.errors.values() for problem in each))
    [stored] = store_uploads([file], caller.now, claim.party_id)
    add = partial(add_evidence, claim_id=claim.pk, file=stored, **caller.acting)
    content = (stored.sha256, stored.name, description)
    added = caller.once(key, content, lambda: add(description=form.cleaned_data["description"]).pk)
    return get_object_or_404(claim.evidence, pk=added)


@router.get("/claims/{reference}/evidence/{evidence_id}", **_A_FILE)
def download_evidence(request: PartyRequest, reference: Reference, evidence_id: UUID) -> Any:
    """The file itself."""
    claim = request.auth.claim(reference)
    evidence = get_object_or_404(claim.evidence, pk=evidence_id)
    return _send(request.auth, claim, "evidence", evidence.file)


@router.put(
    "/claims/{reference}/evidence/{evidence_id}/supports", response={200: Evidence, **ERRORS}
)
def save_supports(
    request: PartyRequest,
    reference: Reference,
    evidence_id: UUID,
    body: SupportsIn,
    key: RetryKey = None,
) -> Any:
    """Say which cost headings a file supports, replacing whatever was said before."""
    caller = request.auth
    claim = caller.claim(reference)
    get_object_or_404(claim.evidence, pk=evidence_id)
    supports = {s.heading: Decimal(s.amount) if s.amount else None for s in body.supports}
    if len(supports) < len(body.supports):
        raise Refused("Give each heading only once.")
    tie = partial(tie_evidence, claim_id=claim.pk, evidence_id=evidence_id, **caller.acting)
    caller.once(key, body.model_dump(), lambda: tie(supports=supports).pk)
    return get_object_or_404(claim.evidence, pk=evidence_id)


@router.delete("/claims/{reference}/evidence/{evidence_id}", response={204: None, **ERRORS})
def delete_evidence(
    request: PartyRequest, reference: Reference, evidence_id: UUID, key: RetryKey = None
) -> Any:
    """Take a file out of a draft."""
    caller = request.auth
    claim_id = caller.claim(reference).pk
    remove = partial(remove_evidence, claim_id=claim_id, evidence_id=evidence_id, **caller.acting)
    caller.once(key, None, remove)
    return HttpResponse(status=204)


@router.get("/claims/{reference}/receipt", **_A_FILE)
def download_receipt(request: PartyRequest, reference: Reference) -> Any:
    """The PDF receipt, which is ready a moment after the claim is lodged."""
    claim = request.auth.claim(reference)
    return _send(request.auth, claim, "receipt", claim.receipt)


@router.get("/claims/{reference}/notices", response={200: Page[Notice], **ERRORS})
def list_notices(request: PartyRequest, reference: Reference, paging: Query[Paging]) -> Any:
    """The committee's decisions on a claim, oldest first."""
    claim = request.auth.claim(reference)
    request.auth.record("claim.notices_listed", claim)
    outcomes = claim.outcomes.issued().select_related("notice")
    return paging.of(outcomes.prefetch_related("corrected_notices__notice"))


@router.get("/claims/{reference}/notices/{notice_id}", **_A_FILE)
def download_notice(request: PartyRequest, reference: Reference, notice_id: UUID) -> Any:
    """The notice as a PDF."""
    claim = request.auth.claim(reference)
    return _send(request.auth, claim, "notice", claim.issued_notice(notice_id))


def _send(
    caller: Caller, claim: models.Claim, what: str, file: StoredFile | None
) -> HttpResponseBase:
    if file is None:
        raise Http404
    response = download(file)
    caller.record(f"claim.{what}_downloaded", claim, sha256=file.sha256)
    return response
