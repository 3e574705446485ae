"""Reading a claim's files in place. The address names the `file`, the `page` and what to `find`."""

from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.core.files.storage import default_storage
from django.http import FileResponse, Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from claims.models import Claim
from committee.casework.queries.evidence import (
    Exhibit,
    Search,
    evidence_by_heading,
    exhibits_of,
    hits_for,
)
from committee.casework.views.base import find_case
from p232site.audit.views import record_access
from p232site.files.models import PreviewPage


def reading(request: HttpRequest, claim: Claim) -> dict[str, Any]:
    """Return the context for `review/cover.html` and `review/viewer.html`, and audit what it shows.

    The caller must have found the claim with `find_case`. Both templates link to the page that
    includes them, keeping the rest of its address.
    """
    exhibits, search = exhibits_of(claim), Search(request.GET.get("find", ""))
    by_text = {str(key): each for key, each in exhibits.items()}
    wanted, number = request.GET.get("file"), _page_number(request.GET.get("page", ""))
    if wanted and wanted not in by_text:
        raise Http404
    viewer: dict[str, Any] = {"exhibits": list(exhibits.values()), "search": search}
    viewer["unsearched"] = [each for each in exhibits.values() if each.unsearched_because]
    if search.typed:
        hits, count = hits_for(search, exhibits)
        viewer |= {"hits": hits, "hit_count": count}
        quoted = sorted({hit.file.sha256 for hit in hits})
        record_access(request, "claim.evidence_searched", claim, sha256=quoted)
        if hits and not wanted:
            wanted, number = str(hits[0].file.pk), hits[0].page
    if exhibit := by_text[wanted] if wanted else next(iter(exhibits.values()), None):
        viewer |= _open(exhibit, number, viewer["exhibits"], search)
        if page := viewer["page"]:
            details = {"sha256": exhibit.file.sha256, "page": page.number}
            record_access(request, "claim.file_previewed", claim, **details)
    return {"viewer": viewer, "headings": evidence_by_heading(claim, exhibits)}


def _page_number(typed: str) -> int:
    return int(typed) if typed.isdecimal() and len(typed) < 10 else 1


def _open(exhibit: Exhibit, number: int, exhibits: list[Exhibit], search: Search) -> dict[str, Any]:
    """Return the context for one page of a file. A number past either end gives that end."""
    number, place = max(1, min(number, exhibit.page_count)), exhibits.index(exhibit)
    page = exhibit.preview.pages.filter(number=number).first() if exhibit.preview else None
    shown: dict[str, Any] = {
        "exhibit": exhibit,
        "place": place + 1,
        "previous_file": exhibits[place - 1].file if place else None,
        "next_file": exhibits[place + 1].file if place + 1 < len(exhibits) else None,
        "page": page,
        "page_numbers": range(1, exhibit.page_count + 1),
        "previous_page": number - 1,
        "next_page": number + 1 if number < exhibit.page_count else None,
    }
    if page and page.kind == PreviewPage.Kind.TABLE:
        rows = [line.split("\t") for line in page.text.rstrip("\n").split("\n")]
        width = max(map(len, rows))
        shown["rows"] = [
            [search.marked(cell, in_cells=True) for cell in row + [""] * (width - len(row))]
            for row in rows
        ]
    elif page:
        shown |= {"text": search.marked(page.text), "extract": search.extract_from(page)}
    return shown


@require_safe
def page_image(request: HttpRequest, reference: str, key: UUID, number: int) -> FileResponse:
    """Send a page as an image that the worker drew. It holds no byte of the upload."""
    claim = find_case(request, reference)
    if (exhibit := exhibits_of(claim).get(key)) is None:
        raise Http404
    file = exhibit.file
    if file.closed_because:
        raise PermissionDenied(f"{file.name} cannot be opened. {file.closed_because}")
    page = get_object_or_404(PreviewPage.objects.only("picture"), preview=key, number=number)
    if page.picture is None:
        raise Http404
    try:
        image = default_storage.open(file.picture_key(page.picture))
    except FileNotFoundError as error:
        raise Http404 from error
    record_access(request, "claim.page_image_viewed", claim, sha256=file.sha256, page=number)
    response = FileResponse(image, content_type="image/webp", filename=f"page-{number}.webp")
    response["Cache-Control"] = "private, no-store"
    return response
