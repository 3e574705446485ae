"""Loading the facts of many claims, in about as many queries as those of one."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from uuid import UUID

from claims.models import UNDECIDED, Claim, Evidence, InformationRequest, Message, SignedCopy, State
from claims.queries.exceptional_costs import restatement_of
from claims.rules.checks import Check
from claims.schedules.models import Schedule
from committee.casework.models import Assessment, Guidance, Resolution
from committee.casework.models.headings import cost_headings
from committee.casework.queries.allowed_figures import cost_carried_off
from committee.casework.queries.basis import instructed_spans, undirected_units
from committee.casework.queries.caseload import Caseload, grouped
from committee.casework.queries.figures import allowed_exceptional_costs, subjects_of
from committee.casework.queries.findings import findings_in
from committee.casework.queries.schedule_facts import ScheduleLoader
from committee.casework.queries.waiting import advice_awaited
from committee.casework.rules.facts import (
    PARTS_BEHIND_A_FINDING,
    Cap,
    Facts,
    GuidanceGiven,
    Judgement,
    Resolved,
    Standing,
    Wording,
    changed_parts,
)
from committee.casework.rules.findings import Findings
from committee.casework.rules.questions import ALL_COSTS, Question
from p232site.core.amounts import ZERO
from p232site.market.models import Instruction
from p232site.market.queries.lead_parties import Ownership, at_odds_with_register


def facts_in(caseload: Caseload) -> dict[UUID, Facts]:
    """Return the facts of each claim, by its key. Its stored figures are taken as they stand."""
    loader = _Loader(caseload)
    return {claim.pk: loader.facts_of(claim) for claim in caseload.claims}


def facts_of(assessment: Assessment) -> Facts:
    return facts_in(Caseload.of(assessment))[assessment.claim_id]


def guidance_given(guidance: Guidance) -> GuidanceGiven:
    label = guidance.heading_label if guidance.heading else ""
    return GuidanceGiven(guidance.reference, guidance.recorded_at, guidance.heading, label)


class _Loader:
    def __init__(self, caseload: Caseload) -> None:
        self.caseload, self.keys = caseload, [claim.pk for claim in caseload.claims]
        self.decisions = {
            claim.pk: outcome.decision
            for claim in caseload.claims
            if claim.state == State.DETERMINED
            for outcome in caseload.outcomes(claim)[-1:]
            if hasattr(outcome, "decision")
        }
        allowed = {claim: self._allowed_schedule(claim) for claim in caseload.claims}
        self.schedules = ScheduleLoader(caseload, {c: each for c, each in allowed.items() if each})

    def facts_of(self, claim: Claim) -> Facts:
        caseload, decision = self.caseload, self.decisions.get(claim.pk)
        assessment, findings = caseload.assessment(claim), findings_in(caseload, claim)
        earlier = [] if claim.is_black_start else caseload.earlier_claims(claim)
        restated = next((each for each in reversed(earlier) if each.stands), None)
        completeness = getattr(claim, "completeness", None)
        standing = Standing.DETERMINED if decision else Standing.CLOSED
        facts = Facts(
            reference=claim.reference,
            standing=Standing.UNDECIDED if claim.state in UNDECIDED else standing,
            state_changed_at=claim.state_changed_at,
            signature=claim.signature,
            acknowledged=frozenset(each["sentence"] for each in self._signed.get(claim.pk) or ()),
            figures=self.schedules.study(claim) or restatement_of(claim, restated),
            instructions=instructed_spans(caseload, claim),
            disputed_units=self._disputed_units(claim),
            guidance=[guidance_given(each) for each in caseload.guidance(claim)],
            documents=sorted(self._documents[claim.pk]),
            has_late_documents=claim.pk in self._with_late_documents,
            awaits_answer=claim.pk in self._awaiting_answers,
            party_notes=claim.warning_notes,
            is_incomplete=bool(completeness and completeness.lacking),
            findings=findings,
            claimed=Decimal((decision.findings or {})["claimed"]) if decision else findings.claimed,
            allowed=(decision.allowed or ZERO) if decision else findings.allowed,
            allowed_costs=self._allowed_costs(claim),
            labels={name: subject.label for name, subject in subjects_of(claim).items()},
            schedule=self.schedules.facts(claim),
            wording=_wording_of(assessment),
            questions=[Question.from_json(q) for q in assessment.workings.get("questions", ())],
            judgements=self._judgements(claim, findings),
            overtaken=frozenset(assessment.workings.get("overtaken", ())),
            undecided_before=next((c.reference for c in earlier if c.state in UNDECIDED), None),
            appealed_before=next(
                (each.reference for each in earlier if caseload.has_appeal_waiting(each)), None
            ),
            units_since_lost=self._units_since_lost(claim) if decision else [],
            refusals_overlooked=self._refusals_overlooked(claim) if decision else ZERO,
        )
        resolved = [_resolved(each, facts) for each in self._resolutions[claim.pk]]
        return replace(facts, caps=self._caps(claim, facts), resolutions=resolved)

    def _caps(self, claim: Claim, facts: Facts) -> list[Cap]:
        if not facts.findings.steps:
            return []
        made = [*self.caseload.earlier_adjustments(claim), *self.caseload.adjustments(claim)]
        steps = {step.key: step for step in facts.findings.steps}
        return [
            Cap(step.number, each.subject, each.rate, each.total - step.cost_change)
            for each in made
            if each.rate and each.total is not None and (step := steps.get(str(each.pk)))
            if each.total == facts.allowed_costs[each.subject]
        ]

    def _allowed_schedule(self, claim: Claim) -> Schedule | None:
        if decision := self.decisions.get(claim.pk):
            return decision.schedule
        return self.caseload.assessment(claim).schedule or claim.schedule

    def _allowed_costs(self, claim: Claim) -> dict[str, Decimal]:
        if schedule := self._allowed_schedule(claim):
            return {name: getattr(schedule, name) for name in cost_headings(black_start=True)}
        return allowed_exceptional_costs(self.caseload.assessment(claim))

    def _judgements(self, claim: Claim, findings: Findings) -> list[Judgement]:
        assessment = self.caseload.assessment(claim)
        seen = {str(each.pk): each.facts_seen for each in self.caseload.adjustments(claim)}
        acted_on = assessment.workings.get("acted_on", {})
        judgements = [
            Judgement(f"finding {step.number} was made", seen[step.key], acted_on.get(step.key, ""))
            for step in findings.steps
            if step.key in seen
        ]
        if assessment.reasons:
            judgements.append(Judgement("the reasons were written", assessment.facts_seen))
        return judgements

    def _units_since_lost(self, claim: Claim) -> list[str]:
        """Return units that a determined /02 should not cover, unless that was dealt with."""
        caseload = self.caseload
        is_restated = any(each.state == State.DETERMINED for each in caseload.later_claims(claim))
        was_asked = any(
            each.question and each.subject == ALL_COSTS for each in caseload.adjustments(claim)
        )
        if claim.is_black_start or is_restated or was_asked:
            return []
        return undirected_units(caseload, claim)

    def _refusals_overlooked(self, claim: Claim) -> Decimal:
        """The first release carried no findings, and so stored none in its workings."""
        assessment = self.caseload.assessment(claim)
        if "carried" in assessment.workings or not self.caseload.earlier_adjustments(claim):
            return ZERO
        return cost_carried_off(assessment)

    def _disputed_units(self, claim: Claim) -> list[str]:
        changed = [each for each in self.caseload.instructions(claim) if each.pk in self._sold]
        if not changed:
            return []
        disputed = at_odds_with_register([self._sold[each.pk] for each in changed], self._ownership)
        return [str(change.bm_unit) for change in disputed]

    @cached_property
    def _sold(self) -> dict[UUID, Instruction]:
        """The events' instructions to BM Units that have ever changed hands."""
        sold = Instruction.objects.filter(
            event__in=self.caseload.event_ids, bm_unit__lead_party_changes__isnull=False
        )
        return {each.pk: each for each in sold.select_related("direction")}

    @cached_property
    def _ownership(self) -> Ownership:
        return Ownership({each.bm_unit_id for each in self._sold.values()})

    @cached_property
    def _resolutions(self) -> dict[UUID, list[Resolution]]:
        rows = Resolution.objects.filter(claim__in=self.keys).select_related("made_by")
        return grouped(rows, lambda each: each.claim_id)

    @cached_property
    def _signed(self) -> dict[UUID, list[dict[str, str]] | None]:
        copies = SignedCopy.objects.filter(claim__in=self.keys)
        return dict(copies.values_list("claim", "content__warnings"))

    @cached_property
    def _documents(self) -> dict[UUID, list[str]]:
        answered = InformationRequest.objects.filter(claim__in=self.keys, answered_at__isnull=False)
        evidence = Evidence.objects.filter(claim__in=self.keys)
        answers, files = (
            each.order_by().values_list("claim", "pk") for each in (answered, evidence)
        )
        documents = defaultdict(list)
        for claim_id, key in answers.union(files):
            documents[claim_id].append(str(key))
        return documents

    @cached_property
    def _with_late_documents(self) -> set[UUID | None]:
        late = Message.objects.to_admit().filter(claim__in=self.keys)
        return set(late.values_list("claim", flat=True))

    @cached_property
    def _awaiting_answers(self) -> set[UUID]:
        requests, advice = (
            each.filter(claim__in=self.keys).order_by().values_list("claim", flat=True)
            for each in (InformationRequest.objects.outstanding(), advice_awaited())
        )
        return set(requests.union(advice))


def _resolved(row: Resolution, facts: Facts) -> Resolved:
    steps = {step.key: f"finding {step.number} ({step.finding})" for step in facts.findings.steps}
    seen = {part: row.facts_seen[part] for part in PARTS_BEHIND_A_FINDING}
    return Resolved(
        warning=Check(row.topic, row.sentence, row.at_stake, bm_unit=row.bm_unit),
        key=row.key,
        compared_with=row.compared_with,
        finding=steps.get(str(row.finding_id), "an answer that has lapsed")
        if row.finding_id
        else "",
        note=row.note,
        by=str(row.made_by),
        made_at=row.made_at,
        changed_since=changed_parts(seen, facts.digests),
    )


def _wording_of(assessment: Assessment) -> Wording:
    return Wording(
        written_at=assessment.worded_at,
        is_standard=assessment.is_standard,
        settlement_run=assessment.settlement_run,
        above_claim=assessment.above_claim,
        above_claim_up_to=assessment.above_claim_up_to,
        recover_excess=assessment.recover_excess,
    )
