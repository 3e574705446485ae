"""Confirming, for one claim, exactly what a preview of a step on many claims showed."""

from dataclasses import asdict
from datetime import datetime
from uuid import UUID

from claims.schedules.actions.storage import store_schedule
from committee.casework.actions.assessments import current_caseload
from committee.casework.actions.findings import append_finding, editable_assessment
from committee.casework.actions.reasons import give_reasons, give_standard_reasons
from committee.casework.actions.resolving import accept_warnings
from committee.casework.queries.access import DELIBERATORS, case_for
from committee.casework.queries.bulk import Plan, plan_acceptances, plan_findings
from committee.casework.queries.findings import findings_of
from committee.casework.rules.bulk import BulkAcceptance, BulkFinding, SharedReasons
from p232site.accounts.models import Role, User
from p232site.core.changes import change
from p232site.core.errors import Refused

_CHANGED = "It has changed since the preview, or this has been done already."


@change
def find_as_previewed(
    *,
    claim_id: UUID,
    finding: BulkFinding,
    reasons: SharedReasons,
    previewed: str,
    by: User,
    now: datetime,
) -> None:
    """Record a bulk finding on one claim. `previewed` is the digest of the plan that was shown."""
    claim = case_for(by, claim_id, *DELIBERATORS)
    [plan] = plan_findings(current_caseload([claim]), finding, reasons, by, now)
    if not (plan.adjustment and plan.effect and plan.digest == previewed):
        raise _changed(plan)
    assessment = editable_assessment(by, claim_id, now)
    if lines := plan.lines:
        plan.adjustment.revised = store_schedule(event=claim.event, party=claim.party, lines=lines)
    append_finding(assessment, plan.adjustment, by, now, before=plan.facts)
    if findings_of(assessment).award != plan.effect.award_after:
        raise Refused("Its award would not be the one previewed. Make the finding on its own page.")
    if words := plan.wording:
        give_reasons(
            claim_id=claim_id,
            reasons=words["reasons"],
            settlement_run=words["settlement_run"],
            regard_to_guidance=words["regard_to_guidance"],
            by=by,
            now=now,
        )


@change
def accept_as_previewed(
    *,
    claim_id: UUID,
    acceptance: BulkAcceptance,
    reasons: SharedReasons,
    previewed: str,
    by: User,
    now: datetime,
) -> None:
    """Accept one kind of warning on a claim, and give it standard reasons if the plan said so."""
    claim = case_for(by, claim_id, Role.COMMITTEE)
    [plan] = plan_acceptances(current_caseload([claim]), acceptance, reasons, by, now)
    if plan.obstacle or plan.digest != previewed:
        raise _changed(plan)
    accept_warnings(claim_id=claim_id, keys=plan.keys, note=acceptance.note, by=by, now=now)
    if plan.wording:
        give_standard_reasons(claim_id=claim_id, **asdict(reasons), by=by, now=now)


def _changed(plan: Plan) -> Refused:
    return Refused(f"{_CHANGED} {plan.obstacle}".strip())
