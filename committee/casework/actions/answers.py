"""Answering a question on a claim (COMMITTEE-7). The answer is stored as a finding."""

from datetime import datetime
from decimal import Decimal
from uuid import UUID

from committee.casework.actions.findings import append_finding, check_total, editable_assessment
from committee.casework.models import Adjustment
from committee.casework.queries.access import cases_for, require_vote
from committee.casework.queries.checks import known_to_reader
from committee.casework.queries.facts import facts_of
from committee.casework.rules.adjustments import Verdict
from committee.casework.rules.review import may_read
from p232site.accounts.models import User
from p232site.core.changes import change
from p232site.core.errors import Refused


@change
def answer_question(
    *,
    claim_id: UUID,
    question: str,
    reading: str = "",
    total: Decimal | None = None,
    reason: str,
    by: User,
    now: datetime,
) -> Adjustment:
    """Answer the question with this key, by naming one of its readings or giving another total."""
    assessment = editable_assessment(by, claim_id, now)
    require_vote(by, assessment.claim, now)
    facts = facts_of(assessment)
    if (asked := next((each for each in facts.questions if each.key == question), None)) is None:
        raise Refused("That question has been answered, or its figures have changed.")
    if not may_read(asked, known_to_reader(cases_for(by), facts)):
        raise Refused("This question is for a member who may also see the other Party’s claim.")
    if total is None and reading not in [each.name for each in asked.readings]:
        raise Refused("Choose what the figures mean, or enter the figure that is allowed.")
    if total is not None and reading:
        raise Refused("A figure goes only with “Another figure”. Clear it, or choose that.")
    if total is not None:
        check_total(Verdict.ADJUST, asked.subject, total)
    answer = Adjustment(
        verdict=Verdict.ANSWER,
        subject=asked.subject,
        question=question,
        reading=reading,
        total=total,
        reason=reason,
    )
    return append_finding(assessment, answer, by, now)
