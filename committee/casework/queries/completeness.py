"""What a claim holds against each item of REQ 2.10, for the secretariat to judge."""

from collections.abc import Collection, Sequence
from uuid import UUID

from django.template.defaultfilters import pluralize

from claims.models import UNDECIDED, Claim, Evidence
from committee.casework.models import Requirement
from committee.casework.queries.caseload import Caseload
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


def bars_to_bulk_check(claims: Sequence[Claim]) -> dict[UUID, str]:
    """Return why a person must check each claim by itself, or "" if the records suffice."""
    caseload = Caseload(claims)
    evidence = Evidence.objects.filter(claim__in=claims)
    supporting = evidence.exclude(kind=Evidence.Kind.DIRECTORS_STATEMENT)
    supported = set(supporting.values_list("claim", flat=True))
    return {claim.pk: _bar(claim, caseload, supported) for claim in caseload.claims}


def _bar(claim: Claim, caseload: Caseload, supported: Collection[UUID]) -> str:
    if claim.state not in UNDECIDED:
        return "It is not waiting for a decision."
    if hasattr(claim, "completeness"):
        return "It has been checked already."
    if claim.schedule is None or claim.signed_on_paper_by:
        return "Someone must look at the signature on its director’s statement or paper form."
    held = {
        Requirement.STATEMENT: claim.statement.strip(),
        Requirement.INSTRUCTIONS: caseload.instructions(claim),
        Requirement.EVIDENCE: claim.pk in supported,
        Requirement.CALCULATIONS: claim.schedule.line_count,
    }
    lacking = "; ".join(str(each.label).lower() for each, found in held.items() if not found)
    return lacking and f"Nothing is on record for: {lacking}."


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
