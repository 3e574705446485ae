"""A claim's proposal and draft notice, after first bringing its stored figures up to date."""

from collections.abc import Iterable
from datetime import datetime
from uuid import UUID

from claims.models import Claim
from committee.casework.actions.assessments import assessment_of, current_caseload
from committee.decisions.documents import render_draft_notice
from committee.decisions.queries.proposals import Proposal, proposals_in
from p232site.accounts.models import User


def proposal_for(claim: Claim, reader: User | None = None) -> Proposal:
    return proposals_for([claim], reader)[claim.pk]


def proposals_for(claims: Iterable[Claim], reader: User | None = None) -> dict[UUID, Proposal]:
    return proposals_in(current_caseload(claims), reader)


def draft_notice(claim: Claim, now: datetime) -> bytes:
    return render_draft_notice(assessment_of(claim), now)
