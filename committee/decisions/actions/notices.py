"""Background jobs that issue notices. Each notice is issued once and never changed."""

from datetime import datetime
from uuid import UUID

from django.utils import timezone

from claims.actions.lifecycle import issue_corrected_notice, issue_outcome
from committee.decisions.documents import notice_number, sealed_notice
from committee.decisions.models import Decision, Rewording
from p232site.files.actions.storage import store_file


def issue_notice(decision_id: UUID | str, now: datetime | None = None) -> None:
    """Render, seal and store the notice, then tell the Lead Party. Safe to repeat."""
    decision = Decision.objects.get(pk=decision_id)
    if decision.outcome.issued_at:
        return
    replaces, now = decision.outcome.replaces, now or timezone.now()
    pdf = sealed_notice(decision)
    name = f"{decision.claim}-notice-{notice_number(replaces)}.pdf"
    notice = store_file(pdf, name=name, now=now)
    issue_outcome(outcome_id=decision.outcome_id, notice=notice, now=now)


def issue_reworded_notice(rewording_id: UUID | str) -> None:
    """Render, seal and store a corrected notice, then tell the Lead Party. Safe to repeat."""
    rewording = Rewording.objects.get(pk=rewording_id)
    decision, number, now = rewording.decision, rewording.number, timezone.now()
    if decision.outcome.corrected_notices.filter(number=number).exists():
        return
    name = f"{decision.claim}-notice-{notice_number(decision.outcome.replaces)}.{number}.pdf"
    notice = store_file(sealed_notice(decision, rewording), name=name, now=now)
    issue_corrected_notice(
        outcome_id=decision.outcome_id, number=number, slip=rewording.slip, notice=notice, now=now
    )
