"""Record the decision of a passed motion. The caller has checked the quorum and the vote."""

from datetime import datetime
from uuid import UUID

from claims.actions.lifecycle import record_outcome, require_state
from claims.models import State
from claims.schedules.actions.storage import store_schedule
from claims.schedules.models import Schedule
from claims.schedules.queries.stored_lines import read_lines
from committee.casework.models import Assessment
from committee.casework.queries.access import DELIBERATORS, case_for
from committee.decisions.actions.notices import issue_notice
from committee.decisions.actions.proposals import proposal_for
from committee.decisions.models import Decision
from committee.decisions.signals import claim_decided
from p232site.accounts.models import User
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.jobs.actions import queue


@change
def determine_claim(
    *, claim_id: UUID, fingerprint: str, committee_name: str, by: User, now: datetime
) -> Decision:
    """Make the proposal with this fingerprint the committee's determination (COMMITTEE-5)."""
    claim = case_for(by, claim_id, *DELIBERATORS)
    require_state(claim, State.UNDER_REVIEW, "determined")
    proposal = proposal_for(claim)
    if proposal.obstacles:
        raise Refused(*proposal.obstacles)
    if proposal.fingerprint != fingerprint:
        raise Refused(f"The assessment of {claim} has changed since the motion was put.")
    assessment, findings = Assessment.objects.get(claim=claim), proposal.findings
    decision = Decision(
        claim=claim,
        reasons=findings.reasons,
        findings=findings.as_json(),
        allowed=findings.allowed,
        schedule=_freeze(assessment.schedule, now) if assessment.schedule else None,
        settlement_run=assessment.settlement_run,
    )
    return _decide(decision, committee_name, by, now)


@change
def rule_claim_invalid(
    *, claim_id: UUID, reasons: str, committee_name: str, by: User, now: datetime
) -> Decision:
    """Rule a claim invalid for lacking what is required (CLAIM-9). The Party reads `reasons`."""
    claim = case_for(by, claim_id, *DELIBERATORS)
    if not reasons.strip():
        raise Refused("Say what the claim lacks. The Lead Party will read it in the notice.")
    return _decide(Decision(claim=claim, reasons=reasons.strip()), committee_name, by, now)


def _freeze(schedule: Schedule, now: datetime) -> Schedule:
    """Store a copy of the schedule, valued on today's data and never revalued (MONEY-9)."""
    copy = store_schedule(
        event=schedule.event, party=schedule.party, lines=read_lines(schedule), determined_at=now
    )
    if copy.provisional or copy.net != schedule.net:
        raise Refused("The settlement data behind the assessment has changed since the vote.")
    return copy


def _decide(decision: Decision, committee_name: str, by: User, now: datetime) -> Decision:
    decision.outcome = record_outcome(
        claim_id=decision.claim_id,
        allowed=decision.allowed,
        recover=decision.is_recovery,
        by=by,
        now=now,
    )
    decision.committee_name, decision.decided_at = committee_name, now
    decision.save()
    decision.claim.refresh_from_db()
    queue.enqueue(issue_notice, decision.pk)
    claim_decided.send(Decision, claim=decision.claim, by=by, now=now)
    return decision
