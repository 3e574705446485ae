"""The notice of a decision: made once, by the worker, and never changed."""

from datetime import datetime
from uuid import UUID

from django.utils import timezone

from claims.actions.lifecycle import issue_outcome
from claims.schedules.exports import schedule_csv
from committee.decisions.models import Decision
from p232site.files.pdf import Attachment, render_pdf
from p232site.files.storage import store_file


def issue_notice(decision_id: UUID | str, now: datetime | None = None) -> None:
    """Render and store the notice, then tell the Lead Party. Safe to repeat."""
    decision = Decision.objects.get(pk=decision_id)
    if decision.outcome.issued_at:
        return
    now = now or timezone.now()
    name = f"{notice_reference(decision).replace('/', '-notice-')}.pdf"
    notice = store_file(render_notice(decision), name=name, now=now)
    issue_outcome(outcome_id=decision.outcome_id, notice=notice, now=now)


def notice_reference(decision: Decision) -> str:
    """The claim's reference, and which of its notices this is: BS-2026-7K4M2Q/1."""
    number, outcome = 1, decision.outcome
    while outcome.replaces:
        number, outcome = number + 1, outcome.replaces
    return f"{decision.claim}/{number}"


def render_notice(decision: Decision) -> bytes:
    replaced = Decision.objects.filter(outcome=decision.outcome.replaces).first()
    attachments = []
    if decision.schedule:
        attachments.append(
            Attachment(
                f"{decision.claim}-schedule-determined.csv",
                schedule_csv(decision.schedule),
                "The cost and volume determined for each BM Unit and Settlement Period",
            )
        )
    context = {
        "title": "Notice of determination" if decision.findings else "Notice of invalidity",
        "decision": decision,
        "claim": decision.claim,
        "findings": decision.findings,
        "reference": notice_reference(decision),
        "replaced": replaced,
        "replaced_reference": replaced and notice_reference(replaced),
        "attachments": attachments,
    }
    template = "determination" if decision.findings else "invalidity"
    return render_pdf(f"decisions/{template}.html", context, attachments=attachments)
