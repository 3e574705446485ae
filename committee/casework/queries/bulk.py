"""Previews of a step taken on many claims at once. They read together, and write nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from uuid import UUID

from claims.models import Claim, State
from claims.rules.checks import Check
from claims.schedules.rules.lines import Line
from committee.casework.models import Adjustment
from committee.casework.queries.access import cases_for
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.checks import checks_for_reader
from committee.casework.queries.effects import Effect, Effects
from committee.casework.queries.facts import facts_in
from committee.casework.rules import bulk as rules
from committee.casework.rules.bulk import BulkAcceptance, BulkFinding, Kind, SharedReasons
from committee.casework.rules.facts import Facts
from committee.casework.rules.resolutions import can_be_resolved, key_of
from committee.casework.rules.review import objections_to_block
from committee.members.models import Referral
from committee.members.queries import committees_of
from p232site.accounts.models import Role, User
from p232site.core.digests import digest_of_repr
from p232site.core.errors import Refused


@dataclass(frozen=True)
class Plan:
    """What the step would do to one claim, or the `obstacle` for which it is left out."""

    claim: Claim
    facts: Facts
    obstacle: str = ""
    words: Sequence[str] = ()  # the finding's figures, or the warnings to be accepted
    effect: Effect | None = None
    wording: dict[str, str] = field(default_factory=dict)  # the reasons to be saved, if any
    remark: str = ""  # what will still be left to do
    adjustment: Adjustment | None = None
    lines: Sequence[Line] = ()
    keys: Sequence[str] = ()

    @property
    def digest(self) -> str:
        """A digest of all that the preview rests on, so that nothing else can be confirmed."""
        award = self.effect and f"{self.effect.award_after:.2f}"
        reason = self.adjustment and self.adjustment.reason
        volumes = [(*line.place, f"{line.volume_mwh:.3f}") for line in self.lines]
        facts = self.facts.fingerprint, self.facts.digests
        return digest_of_repr((facts, award, reason, volumes, self.keys, self.wording))[:16]


def plan_findings(
    caseload: Caseload, finding: BulkFinding, reasons: SharedReasons, by: User, now: datetime
) -> list[Plan]:
    effects = Effects(caseload)

    def plan(claim: Claim, facts: Facts) -> Plan:
        rewords = reasons.may_replace(facts)
        if facts.questions or rules.needs_another_look(facts):
            raise Refused("It has a question, or changed facts, that someone must look at first.")
        lines = effects.lines_as_metered(claim) if finding.kind == Kind.METERED else []
        fitted = _fit(finding, facts, effects, claim, lines)
        adjustment = Adjustment(
            verdict=fitted.verdict,
            subject=fitted.subject,
            total=fitted.total,
            rate=finding.rate if finding.kind == Kind.CAP else None,
            reason=f"{finding.reason.strip()} {fitted.figures}",
        )
        effect, remarks = effects.of(claim, adjustment, lines), []
        if lines and facts.caps:
            remarks.append("It has a cap per MWh, which will need making again on the new volume.")
        if effect.is_above_claim:
            remarks.append("This is more than was claimed, which needs a reason of its own.")
        if not rewords and facts.findings.reasons and not facts.wording.is_standard:
            remarks.append("It keeps its own reasons, and someone must look at them again.")
        elif not rewords:
            remarks.append("Its reasons will still have to be written.")
        return Plan(
            claim,
            facts,
            words=[fitted.figures],
            effect=effect,
            wording=reasons.fitted_to(facts) if rewords else {},
            remark=" ".join(remarks),
            adjustment=adjustment,
            lines=lines,
        )

    voted_on = None if Role.SECRETARIAT in by.roles else _voted_on(caseload, by, now)
    return _plans(caseload, facts_in(caseload), voted_on, plan)


def _fit(
    finding: BulkFinding, facts: Facts, effects: Effects, claim: Claim, metered: Sequence[Line]
) -> rules.Fitted:
    if finding.kind == Kind.METERED:
        return rules.as_metered(effects.table(claim), metered)
    if finding.kind == Kind.REFUSE:
        return rules.refused(facts, finding.heading)
    if finding.rate is None or finding.rate <= 0:
        raise Refused("A cap needs a rate of more than £0 a MWh.")
    return rules.capped(facts, effects.table(claim), finding.heading, finding.rate)


def plan_acceptances(
    caseload: Caseload, acceptance: BulkAcceptance, reasons: SharedReasons, by: User, now: datetime
) -> list[Plan]:
    every_fact, checks = _facts_and_checks(caseload, by)

    def plan(claim: Claim, facts: Facts) -> Plan:
        own = checks[claim.pk]
        warnings = [c for c in own if c.topic == acceptance.topic and can_be_resolved(c)]
        if not warnings:
            raise Refused("It has no open warning of that kind.")
        rest = [check for check in own if check not in warnings]
        bar = rules.bar_to_standard_reasons(facts, rest)
        return Plan(
            claim,
            facts,
            words=[warning.sentence for warning in warnings],
            wording=reasons.fitted_to(facts) if reasons.reasons and not bar else {},
            remark=bar if reasons.reasons else "",
            keys=[key_of(warning, facts) for warning in warnings],
        )

    return _plans(caseload, every_fact, _voted_on(caseload, by, now), plan)


def topics_to_accept(caseload: Caseload, reader: User) -> list[str]:
    """Return the kinds of open warning, on any of these claims, that a member can accept."""
    checks = _facts_and_checks(caseload, reader)[1].values()
    return sorted({check.topic for own in checks for check in own if can_be_resolved(check)})


def bars_to_standard_reasons(caseload: Caseload, reader: User) -> dict[UUID, str]:
    """Return why each claim is not offered standard reasons, or "" if it is."""
    facts, checks = _facts_and_checks(caseload, reader)
    return {
        claim.pk: _not_under_review(claim)
        or rules.bar_to_standard_reasons(facts[claim.pk], checks[claim.pk])
        for claim in caseload.claims
    }


def kept_out_of_blocks(caseload: Caseload, reader: User) -> dict[Claim, str]:
    """Return those of the claims that could not yet join a block, each with the reasons."""
    facts, checks = _facts_and_checks(caseload, reader)
    found = {c: objections_to_block(facts[c.pk], checks[c.pk]) for c in caseload.claims}
    return {claim: " ".join(objections) for claim, objections in found.items() if objections}


def _facts_and_checks(
    caseload: Caseload, reader: User
) -> tuple[dict[UUID, Facts], dict[UUID, list[Check]]]:
    facts = facts_in(caseload)
    return facts, checks_for_reader(caseload.claims, facts, cases_for(reader))


def _voted_on(caseload: Caseload, member: User, now: datetime) -> set[UUID]:
    theirs = Referral.objects.deciding().filter(committee__in=committees_of(member, now))
    return set(theirs.filter(claim__in=caseload.claims).values_list("claim", flat=True))


def _not_under_review(claim: Claim) -> str:
    return "" if claim.state == State.UNDER_REVIEW else "It is not under review."


def _plans(
    caseload: Caseload,
    facts: dict[UUID, Facts],
    permitted: set[UUID] | None,
    plan: Callable[[Claim, Facts], Plan],
) -> list[Plan]:
    def planned(claim: Claim) -> Plan:
        left_out = Plan(claim, facts[claim.pk], _not_under_review(claim))
        if left_out.obstacle:
            return left_out
        if permitted is not None and claim.pk not in permitted:
            return replace(left_out, obstacle="You have no vote on it.")
        try:
            return plan(claim, facts[claim.pk])
        except Refused as refusal:
            return replace(left_out, obstacle=" ".join(refusal.problems))

    return [planned(claim) for claim in caseload.claims]
