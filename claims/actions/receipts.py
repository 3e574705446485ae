"""The PDF receipt for a lodged claim, which the worker writes."""

from dataclasses import replace
from datetime import datetime
from uuid import UUID

from django.utils import timezone

from claims.models import Claim
from claims.queries.signed_content import canonical
from claims.schedules.documents.exports import schedule_attachment
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.files.actions.storage import store_file
from p232site.files.documents.pdf import Attachment, render_pdf
from p232site.files.models import StoredFile


def write_receipt(claim_id: UUID | str) -> None:
    claim = Claim.objects.get(pk=claim_id)
    if claim.receipt_id:
        return
    content = claim.signed_copy.content
    attachments = [Attachment(f"{claim}-signed.json", canonical(content), "What was signed")]
    if claim.schedule:
        schedule = schedule_attachment(claim.schedule)
        attachments.append(replace(schedule, name=f"{claim}-schedule.csv"))
    context = {"claim": claim, "content": content}
    pdf = render_pdf("claims/receipt.html", context, attachments=attachments)
    now = timezone.now()
    _keep_receipt(claim, store_file(pdf, name=f"{claim}-receipt.pdf", now=now), now)


@change
def _keep_receipt(claim: Claim, receipt: StoredFile, now: datetime) -> None:
    if Claim.objects.filter(pk=claim.pk, receipt=None).update(receipt=receipt):
        trail.record("claim.receipt_issued", subject=claim, by=None, at=now, sha256=receipt.sha256)
