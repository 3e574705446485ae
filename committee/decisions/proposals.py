"""What a motion to determine a claim proposes."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from claims.models import Claim
from committee.casework.findings import Findings, assessment_of, findings_of
from committee.casework.models import Guidance
from committee.casework.readiness import obstacles_to


@dataclass(frozen=True)
class Proposal:
    """`fingerprint` changes with any figure or word, so a vote is on exactly one proposal."""

    findings: Findings
    fingerprint: str
    obstacles: tuple[str, ...]

    @property
    def claimed(self) -> Decimal:
        return self.findings.claimed

    @property
    def award(self) -> Decimal:
        return self.findings.award

    @property
    def reasons(self) -> tuple[str, ...]:
        """All that the Lead Party will read, a paragraph each."""
        return tuple(filter(None, _paragraphs(self.findings)))


def proposal_for(claim: Claim) -> Proposal:
    assessment = assessment_of(claim)
    findings = findings_of(assessment)
    content = json.dumps([claim.reference, findings.as_json()], sort_keys=True)
    fingerprint = hashlib.sha256(content.encode()).hexdigest()
    guidance = list(Guidance.objects.bearing_on(claim))
    return Proposal(findings, fingerprint, tuple(obstacles_to(assessment, guidance)))


def _paragraphs(findings: Findings) -> Iterator[str]:
    yield findings.reasons
    yield from (f"{step.finding}. {step.reason}" for step in findings.steps)
    yield findings.other_changes
    yield findings.regard_to_guidance
