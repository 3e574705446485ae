"""A claim's proposal and draft notice, after first bringing its stored figures up to date."""

from datetime import datetime

from claims.models import Claim
from committee.casework.actions.assessments import assessment_of
from committee.decisions.documents import render_draft_notice
from committee.decisions.queries.proposals import Proposal, proposal_from
from p232site.accounts.models import User


def proposal_for(claim: Claim, reader: User | None = None) -> Proposal:
    return proposal_from(assessment_of(claim), reader)


def draft_notice(claim: Claim, now: datetime) -> bytes:
    return render_draft_notice(assessment_of(claim), now)
