"""The notice of a decision, as a PDF."""

from datetime import datetime

from claims.models import Outcome
from claims.schedules.documents.exports import schedule_attachment
from committee.casework.models import Assessment
from committee.casework.queries.findings import findings_of
from committee.decisions.models import Decision, Rewording
from committee.members.queries import committee_for
from p232site.files.documents.pdf import Attachment, render_pdf
from p232site.files.documents.sealing import sealed


def sealed_notice(decision: Decision, rewording: Rewording | None = None) -> bytes:
    attachment = schedule_attachment(decision.schedule) if decision.schedule else None
    pdf = _render(decision, decision.outcome.replaces, attachment, rewording=rewording)
    return sealed(pdf, reason=f"Notice on {decision.claim}")


def render_draft_notice(assessment: Assessment, now: datetime) -> bytes:
    """Render the notice that the Lead Party would get if the current assessment were adopted."""
    claim = assessment.claim
    decision = Decision(
        claim=claim,
        committee_name=str(committee_for(claim) or "The committee"),
        decided_at=now,
        findings=findings_of(assessment).as_json(),
        schedule=assessment.schedule or claim.schedule,
    )
    return _render(decision, claim.outcomes.standing().first(), draft=True)


def notice_number(replaced: Outcome | None) -> int:
    return 1 + notice_number(replaced.replaces) if replaced else 1


def _render(
    decision: Decision,
    replaced: Outcome | None,
    attachment: Attachment | None = None,
    *,
    draft: bool = False,
    rewording: Rewording | None = None,
) -> bytes:
    kind = "determination" if decision.findings else "invalidity"
    number = notice_number(replaced)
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
