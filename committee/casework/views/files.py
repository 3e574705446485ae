"""Downloads. A file is served only through the claim that it belongs to."""

from collections.abc import Iterable, Iterator
from uuid import UUID

from django.http import FileResponse, Http404, HttpRequest
from django.views.decorators.http import require_safe

from claims.models import Claim
from committee.casework.views.authority import applications_for
from committee.casework.views.base import find_case
from p232site.accounts.queries import signed_in
from p232site.audit.views import record_access
from p232site.files.models import StoredFile
from p232site.files.views.downloads import download


@require_safe
def case_file(request: HttpRequest, reference: str, key: UUID) -> FileResponse:
    claim = find_case(request, reference)
    return _serve(request, claim, key, [*_application_files(claim), *_committee_files(claim)])


@require_safe
def application_file(request: HttpRequest, reference: str, key: UUID) -> FileResponse:
    claim = find_case(request, reference, applications_for(signed_in(request)))
    return _serve(request, claim, key, _application_files(claim))


def _application_files(claim: Claim) -> Iterator[UUID | None]:
    yield claim.receipt_id
    yield from claim.evidence.values_list("file", flat=True)
    yield from claim.outcomes.values_list("notice", flat=True)
    yield from claim.outcomes.values_list("corrected_notices__notice", flat=True)


def _committee_files(claim: Claim) -> Iterator[UUID | None]:
    yield from claim.requests.values_list("files", flat=True)
    yield from claim.appeals.values_list("files", flat=True)
    yield from claim.notes.values_list("file", flat=True)


def _serve(
    request: HttpRequest, claim: Claim, key: UUID, offered: Iterable[UUID | None]
) -> FileResponse:
    if key not in offered:
        raise Http404
    stored = StoredFile.objects.get(pk=key)
    response = download(stored)
    record_access(request, "claim.downloaded", claim, sha256=stored.sha256)
    return response
