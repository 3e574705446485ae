"""The notice of a decision: made once, by the worker, and never changed."""

from datetime import datetime
from uuid import UUID

from django.utils import timezone

from claims.actions.lifecycle import issue_corrected_notice, issue_outcome
from claims.models import Claim, Outcome
from claims.schedules.exports import schedule_attachment
from committee.casework.findings import assessment_of, findings_of
from committee.decisions.models import Decision, Rewording
from committee.members.access import committee_for
from p232site.files.pdf import Attachment, render_pdf
from p232site.files.sealing import sealed
from p232site.files.storage import store_file


def issue_notice(decision_id: UUID | str, now: datetime | None = None) -> None:
    """Render, seal and store the notice, then tell the Lead Party. Safe to repeat."""
    decision = Decision.objects.get(pk=decision_id)
    if decision.outcome.issued_at:
        return
    replaces, now = decision.outcome.replaces, now or timezone.now()
    pdf = _sealed_notice(decision)
    name = f"{decision.claim}-notice-{_number_after(replaces)}.pdf"
    notice = store_file(pdf, name=name, now=now)
    issue_outcome(outcome_id=decision.outcome_id, notice=notice, now=now)


def issue_reworded_notice(rewording_id: UUID | str) -> None:
    """The same, in corrected words. Safe to repeat."""
    rewording = Rewording.objects.get(pk=rewording_id)
    decision, number, now = rewording.decision, rewording.number, timezone.now()
    if decision.outcome.corrected_notices.filter(number=number).exists():
        return
    name = f"{decision.claim}-notice-{_number_after(decision.outcome.replaces)}.{number}.pdf"
    notice = store_file(_sealed_notice(decision, rewording), name=name, now=now)
    issue_corrected_notice(
        outcome_id=decision.outcome_id, number=number, slip=rewording.slip, notice=notice, now=now
    )


def _sealed_notice(decision: Decision, rewording: Rewording | None = None) -> bytes:
    attachment = schedule_attachment(decision.schedule) if decision.schedule else None
    pdf = _render(decision, decision.outcome.replaces, attachment, rewording=rewording)
    return sealed(pdf, reason=f"Notice on {decision.claim}")


def draft_notice(claim: Claim, now: datetime) -> bytes:
    """What the Lead Party would read if the assessment were carried as it stands."""
    assessment = assessment_of(claim)
    decision = Decision(
        claim=claim,
        committee_name=str(committee_for(claim) or "The committee"),
        decided_at=now,
        findings=findings_of(assessment).as_json(),
        schedule=assessment.schedule or claim.schedule,
    )
    return _render(decision, claim.outcomes.standing().first(), draft=True)


def _number_after(replaced: Outcome | None) -> int:
    return 1 + _number_after(replaced.replaces) if replaced else 1


def _render(
    decision: Decision,
    replaced: Outcome | None,
    attachment: Attachment | None = None,
    *,
    draft: bool = False,
    rewording: Rewording | None = None,
) -> bytes:
    kind = "determination" if decision.findings else "invalidity"
    number = _number_after(replaced)
    context = {
        "title": f"{'Draft notice' if draft else 'Notice'} of {kind}",
        "draft": draft,
        "decision": decision,
        "claim": decision.claim,
        "findings": decision.findings,
        "reasons": decision.reasons,
        "reference": f"{decision.claim}/{number}",
        "replaced": replaced,
        "replaced_reference": f"{decision.claim}/{number - 1}",
    }
    if rewording:
        first, before = context["reference"], rewording.number - 1
        context |= {
            "title": f"Corrected notice of {kind}",
            "rewording": rewording,
            "findings": rewording.findings,
            "reasons": rewording.words["reasons"],
            "reference": f"{first}.{rewording.number}",
            "corrected_reference": f"{first}.{before}" if before else first,
        }
    return render_pdf(f"decisions/{kind}.html", context, attachments=filter(None, [attachment]))
