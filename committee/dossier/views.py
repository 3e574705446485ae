from datetime import datetime
from typing import IO
from uuid import UUID

from django.contrib import messages
from django.db.models import Q, Sum
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from claims.models import Claim
from claims.queries.files import files_of
from claims.schedules.documents.workbook import is_long_schedule
from committee.dossier.documents import write_archive
from committee.dossier.queries.audit_entries import entries_for, subjects_of
from p232site.accounts.models import User
from p232site.accounts.queries import signed_in
from p232site.audit.actions import trail
from p232site.core.arrival import arrived_at
from p232site.core.errors import Refused
from p232site.core.paging import page_of
from p232site.files.views.background import made_file

LONG_DOSSIER_BYTES = 30 * 2**20


@require_safe
def audit(request: HttpRequest) -> HttpResponse:
    reader, now = signed_in(request), arrived_at(request)
    entries = entries_for(reader, now).select_related("actor").reverse()
    words = request.GET.get("q", "").strip()[:200]
    claim = Claim.objects.reviewable_by(reader).filter(reference=words.upper()).first()
    if claim:
        entries = entries.filter(subject_id=str(claim.pk))
    elif words:
        people = User.objects.filter(Q(name__icontains=words) | Q(email__iexact=words))
        entries = entries.filter(
            Q(actor__in=people)
            | Q(subject_id__in=[str(person.pk) for person in people])
            | Q(action__icontains=words.replace(" ", "_"))
        )
    page = page_of(request, entries)
    subjects = subjects_of(page)
    rows = [(entry, subjects.get((entry.subject_type, entry.subject_id))) for entry in page]
    trail.record("account.audit_record_read", subject=reader, by=reader, at=now)
    context = {"page": page, "rows": rows, "words": words, "claim": claim}
    return render(request, "dossier/audit.html", context)


@require_safe
def export(request: HttpRequest, reference: str) -> HttpResponseBase:
    claim = get_object_or_404(Claim.objects.reviewable_by(signed_in(request)), reference=reference)
    size = files_of(Claim.objects.filter(pk=claim.pk)).aggregate(all=Sum("size"))["all"] or 0
    is_long = size > LONG_DOSSIER_BYTES or bool(claim.schedule and is_long_schedule(claim.schedule))
    try:
        name = f"{claim}-whole-file.zip"
        return made_file(request, whole_file, claim.pk, name=name, is_long=is_long)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("console:claim", reference)


def whole_file(reader: User, now: datetime, claim_id: UUID | str) -> IO[bytes]:
    claim = get_object_or_404(Claim.objects.reviewable_by(reader), pk=claim_id)
    archive, checksum = write_archive(claim, by=reader, now=now)
    trail.record("claim.file_exported", subject=claim, by=reader, at=now, sha256=checksum)
    return archive
