"""What a motion to determine a claim proposes."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from claims.rules.checks import Check, blocking
from committee.casework.models import Assessment
from committee.casework.queries.access import cases_for
from committee.casework.queries.checks import checks_on
from committee.casework.queries.comparisons import neighbours_of
from committee.casework.queries.findings import Findings, findings_of
from p232site.accounts.models import User
from p232site.core.digests import digest_of


@dataclass(frozen=True)
class Proposal:
    """A proposed determination. Any edit changes `fingerprint`, so a vote is on one version."""

    findings: Findings
    fingerprint: str
    obstacles: tuple[str, ...]
    warnings: tuple[Check, ...] = ()

    @property
    def claimed(self) -> Decimal:
        return self.findings.claimed

    @property
    def award(self) -> Decimal:
        return self.findings.award

    @property
    def reasons(self) -> tuple[str, ...]:
        """Every paragraph of reasons that the Lead Party will read."""
        return tuple(filter(None, _paragraphs(self.findings)))


def proposal_from(assessment: Assessment, reader: User | None = None) -> Proposal:
    """Return what the assessment proposes. A `reader` adds comparisons with claims they may see."""
    claim, findings = assessment.claim, findings_of(assessment)
    content = json.dumps([claim.reference, findings.as_json()], sort_keys=True)
    fingerprint = digest_of(content)
    neighbours = neighbours_of(claim, cases_for(reader)) if reader else None
    checks = checks_on(assessment, findings=findings, neighbours=neighbours)
    warnings = tuple(check for check in checks if not check.blocks)
    return Proposal(findings, fingerprint, tuple(blocking(checks)), warnings)


def _paragraphs(findings: Findings) -> Iterator[str]:
    yield findings.reasons
    yield findings.above_claim and f"Why more is allowed than was claimed: {findings.above_claim}"
    yield from (f"{step.finding}. {step.reason}" for step in findings.steps)
    yield findings.other_changes
    yield findings.regard_to_guidance
