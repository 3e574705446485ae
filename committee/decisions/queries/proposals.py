"""What a motion to determine a claim proposes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from uuid import UUID

from claims.rules.checks import Check, blocking
from committee.casework.queries.access import cases_for
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.checks import checks_for_reader
from committee.casework.queries.facts import facts_in
from committee.casework.queries.resolutions import resolved_for_reader
from committee.casework.rules.facts import Digests, Facts, Resolved
from committee.casework.rules.findings import Findings
from committee.casework.rules.questions import Question
from committee.casework.rules.review import objections_to_block
from p232site.accounts.models import User


@dataclass(frozen=True)
class Proposal:
    """A proposed determination. Any edit changes `fingerprint`, so a vote is on one version."""

    findings: Findings
    fingerprint: str
    obstacles: tuple[str, ...]
    warnings: tuple[Check, ...] = ()
    facts_seen: Digests = field(default_factory=dict, compare=False)
    questions: tuple[Question, ...] = ()
    objections_to_block: tuple[str, ...] = ()
    resolved: tuple[Resolved, ...] = ()  # the warnings that were cured or accepted

    @property
    def unsettled(self) -> list[str]:
        """The warnings that someone must deal with before the pages will put a motion."""
        return [check.sentence for check in self.warnings if check.must_answer]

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


def proposals_in(caseload: Caseload, reader: User | None = None) -> dict[UUID, Proposal]:
    """Return each claim's proposal. A `reader` adds comparisons with claims they may see."""
    facts, visible = facts_in(caseload), cases_for(reader) if reader else None
    checks = checks_for_reader(caseload.claims, facts, visible)
    resolved = resolved_for_reader(caseload.claims, facts, visible)
    return {key: _proposal(facts[key], checks[key], resolved[key]) for key in facts}


def _proposal(facts: Facts, checks: list[Check], resolved: list[Resolved]) -> Proposal:
    return Proposal(
        findings=facts.findings,
        fingerprint=facts.fingerprint,
        obstacles=tuple(blocking(checks)),
        warnings=tuple(check for check in checks if not check.blocks),
        facts_seen=facts.digests,
        questions=tuple(facts.questions),
        objections_to_block=tuple(objections_to_block(facts, checks)),
        resolved=tuple(resolved),
    )


def _paragraphs(findings: Findings) -> Iterator[str]:
    yield findings.reasons
    yield findings.above_claim and f"Why more is allowed than was claimed: {findings.above_claim}"
    yield findings.recover_excess and f"Why earlier awards are recovered: {findings.recover_excess}"
    yield from (f"{step.finding}. {step.reason}" for step in findings.steps)
    yield findings.other_changes
    yield findings.regard_to_guidance
