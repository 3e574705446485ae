"""What a claim holds against each item of REQ 2.10, for the secretariat to judge."""

from django.template.defaultfilters import pluralize

from claims.models import Claim, Evidence
from committee.casework.models import Requirement
from p232site.core.amounts import ZERO, format_money

NOTHING = "Nothing on record."


def requirements_of(claim: Claim) -> dict[Requirement, str]:
    """Return each requirement that applies to the claim, with a summary of what is on record."""
    supporting = claim.evidence.exclude(kind=Evidence.Kind.DIRECTORS_STATEMENT).count()
    shown = {
        Requirement.TOTAL: f"{format_money(claim.amount_claimed or ZERO)}.",
        Requirement.STATEMENT: _counted(len(claim.statement.split()), "word"),
        Requirement.CERTIFICATION: _certification(claim),
        Requirement.INSTRUCTIONS: _counted(claim.instructions().count(), "instruction"),
        Requirement.EVIDENCE: _counted(supporting, "file"),
        Requirement.FURTHER_EVIDENCE: "The Lead Party says that it "
        + ("will." if claim.wants_evidence_time else "will not."),
        Requirement.CALCULATIONS: _calculations(claim),
    }
    if not claim.evidence_may_follow:
        del shown[Requirement.FURTHER_EVIDENCE]
    return shown


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{pluralize(count)}." if count else NOTHING


def _certification(claim: Claim) -> str:
    signed = f"Signed by {claim.signatory}."
    if claim.is_black_start:
        return signed
    return f"{signed} Check that the enclosed statement is signed by {claim.director} (G5.4.1)."


def _calculations(claim: Claim) -> str:
    if claim.schedule:
        return _counted(claim.schedule.line_count, "schedule line")
    return _counted(sum(bool(cost.amount) for cost in claim.costs.all()), "cost heading")
