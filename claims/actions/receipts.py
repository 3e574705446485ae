"""The PDF receipt for each form that is signed, which the worker writes."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from uuid import UUID

from django.utils import timezone
from django.utils.text import slugify

from claims.models import Claim, FormReceipt
from claims.queries.claim_windows import Window
from claims.queries.signed_content import canonical
from claims.schedules.documents.exports import schedule_attachment
from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.files.actions.storage import store_file
from p232site.files.documents.pdf import Attachment, render_pdf
from p232site.files.models import StoredFile
from p232site.jobs.actions import queue
from p232site.jobs.models import Job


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


def queue_receipt(
    title: str,
    facts: Sequence[tuple[str, str]],
    window: Window,
    claim: Claim | None,
    *,
    by: User,
    now: datetime,
) -> None:
    """Queue the receipt for a signed form other than a claim. Call it inside the form's change."""
    about = [("Lead Party", str(window.party)), ("Event", window.event.name)]
    about += [("Claim", claim.reference if claim else f"Its {window}, not yet lodged")]
    receipt = FormReceipt.objects.create(
        party=window.party,
        event=window.event,
        claim=claim,
        title=title,
        facts=[fact for fact in (*about, *facts) if fact[1]],
        signed_by=by,
        signed_at=now,
    )
    queue.enqueue(write_form_receipt, receipt.pk, priority=Job.Priority.LOW)


def write_form_receipt(receipt_id: UUID | str) -> None:
    if receipt := FormReceipt.objects.filter(pk=receipt_id, document=None).first():
        pdf, now = render_pdf("claims/form_receipt.html", {"receipt": receipt}), timezone.now()
        name = f"{receipt.claim or receipt.party.code}-{slugify(receipt.title.split(',')[0])}.pdf"
        _keep_form_receipt(receipt, store_file(pdf, name=name, now=now), now)


@change
def _keep_form_receipt(receipt: FormReceipt, document: StoredFile, now: datetime) -> None:
    if FormReceipt.objects.filter(pk=receipt.pk, document=None).update(document=document):
        subject = receipt.claim or receipt
        trail.record(
            "claim.receipt_issued", subject=subject, by=None, at=now, sha256=document.sha256
        )
