"""Describing an assessment's figures and findings, for the review page, motion and notice."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from django.template.defaultfilters import pluralize

from claims.models import Claim
from claims.schedules.models import Schedule
from claims.schedules.rules.lines import FIGURES
from committee.casework.models import Adjustment, Assessment
from committee.casework.models.headings import cost_headings
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.figures import exceptional_costs, subjects_of
from committee.casework.rules.adjustments import VOLUME, Verdict
from committee.casework.rules.checks import periods
from committee.casework.rules.findings import Findings, Row, Step
from committee.casework.rules.questions import READINGS
from committee.casework.rules.series import DETERMINED_ON
from p232site.core.amounts import VOLUME_PLACES, ZERO, format_money, format_number


def findings_of(assessment: Assessment) -> Findings:
    return findings_in(Caseload.of(assessment), assessment.claim)


def findings_in(caseload: Caseload, claim: Claim) -> Findings:
    assessment, volume, digest = caseload.assessment(claim), None, ""
    claim = assessment.claim
    if claimed := claim.schedule:
        schedule = assessment.schedule or claimed
        rows, digest = _schedule_rows(claimed, schedule), schedule.digest
        volume = Row("Volume (MWh)", claimed.volume_mwh, schedule.volume_mwh)
    else:
        rows = _cost_rows(exceptional_costs(claim), assessment.costs)
    allowed, earlier_awards = rows[-1].allowed, caseload.earlier_awards(claim)
    sought = claimed.amount if claimed else claim.amount_claimed or ZERO
    steps = _steps(caseload, assessment) if assessment.is_worked_out else ()
    findings = Findings(
        claimed=sought,
        allowed=allowed,
        earlier_awards=earlier_awards,
        award=max(allowed - earlier_awards, ZERO),
        rows=rows,
        volume=volume,
        steps=[replace(step, number=number) for number, step in enumerate(steps, start=1)],
        reasons=assessment.reasons,
        other_changes=assessment.other_changes,
        regard_to_guidance=assessment.regard_to_guidance,
        settlement_run=assessment.get_settlement_run_display(),
        schedule_digest=digest,
        above_claim=assessment.above_claim if allowed > sought else "",
    )
    return with_recovery(findings, assessment)


def with_recovery(findings: Findings, assessment: Assessment) -> Findings:
    """Make the award negative, if a reason has been given for recovering this excess (CLAIM-6)."""
    if assessment.recover_excess and 0 < findings.excess <= (assessment.recover_up_to or ZERO):
        return replace(findings, award=-findings.excess, recover_excess=assessment.recover_excess)
    return findings


def _steps(caseload: Caseload, assessment: Assessment) -> Iterator[Step]:
    """Yield the steps as applied: carried findings, the claim's own, then uninstructed periods."""
    claim, workings = assessment.claim, assessment.workings
    earlier = {str(each.pk): each for each in caseload.earlier_adjustments(claim)}
    for step in workings.get("carried", ()):
        if each := earlier.get(step["key"]):
            finding = _describe_carried(each, claim)
            yield Step(step["key"], 0, finding, each.reason, *_changes(step), source="carried")
        elif step["key"].startswith(DETERMINED_ON):
            finding = f"As determined on {step['key'].removeprefix(DETERMINED_ON)}"
            reason = "What is decided about a cost still applies on a later claim."
            yield Step("", 0, finding, reason, *_changes(step), source="carried")
    for each in caseload.adjustments(claim):
        if str(each.pk) not in workings.get("lapsed", ()):
            yield step_of(each, claim)
    if left_out := workings.get("uninstructed"):
        finding = f"{periods(sum(left_out['units'].values()))} with no instruction: left out"
        reason = "A determination covers the instructed periods, and no others (G3.3.3)."
        yield Step("", 0, finding, reason, *_changes(left_out), source="instructions")


def earlier_findings_on(caseload: Caseload, claim: Claim, heading: str) -> list[tuple[str, str]]:
    """Return the words and the reason of each finding on a heading, on the claim's earlier ones."""
    subjects = subjects_of(claim)
    return [
        (_describe_carried(each, claim), each.reason)
        for each in caseload.earlier_adjustments(claim)
        if heading in subjects[each.subject].figures and (each.cost_change or each.volume_change)
    ]


def _changes(stored: dict[str, str]) -> tuple[Decimal, Decimal]:
    return Decimal(stored["cost"]), Decimal(stored["volume"])


def _describe_carried(adjustment: Adjustment, claim: Claim) -> str:
    return f"Found on {adjustment.assessment.claim}. {_describe(adjustment, claim)}"


def step_of(adjustment: Adjustment, claim: Claim) -> Step:
    return Step(
        str(adjustment.pk),
        adjustment.position,
        _describe(adjustment, claim),
        adjustment.reason,
        adjustment.cost_change,
        adjustment.volume_change,
        source="answer" if adjustment.question else "own",
    )


def _schedule_rows(claimed: Schedule, allowed: Schedule) -> list[Row]:
    headings = zip(claimed.headings, allowed.headings, strict=True)
    return [
        *(Row(label, sought, given) for (label, sought), (_, given) in headings if sought or given),
        Row("Avoidable Costs (A)", claimed.avoidable_cost, allowed.avoidable_cost, is_total=True),
        Row("Value of the volume (B)", claimed.volume_value, allowed.volume_value),
        Row("Net sum (A − B)", claimed.net, allowed.net, is_total=True),
    ]


def _cost_rows(claimed: dict[str, Decimal], stored: dict[str, str]) -> list[Row]:
    allowed = claimed | {name: Decimal(amount) for name, amount in stored.items()}
    sought, given = (sum(costs.values(), Decimal(0)) for costs in (claimed, allowed))
    return [
        *(
            Row(label, claimed[name], allowed[name])
            for name, label in cost_headings(black_start=False).items()
            if claimed[name] or allowed[name]
        ),
        Row("Exceptional Costs to date", sought, given, is_total=True),
    ]


def _describe(adjustment: Adjustment, claim: Claim) -> str:
    if lifted := adjustment.lifts:
        return f"Lifted: the finding on {lifted.assessment.claim} “{_describe(lifted, claim)}”"
    if revised := adjustment.revised:
        if adjustment.subject == VOLUME:
            return f"Volume in {periods(revised.line_count)}: set to that shown by metering"
        if not any(getattr(revised, name) for name in FIGURES):
            return f"{periods(revised.line_count)} found to have no cost and no volume"
        return f"{revised.line_count:,} line{pluralize(revised.line_count)} of the schedule revised"
    subject = subjects_of(claim)[adjustment.subject].label
    unit = f" for {adjustment.bm_unit}" if adjustment.bm_unit else ""
    return f"{subject}{unit}{_periods(adjustment)}: {_verdict(adjustment)}"


def _periods(adjustment: Adjustment) -> str:
    first, last = adjustment.first_period, adjustment.last_period
    if first and first == last:
        return f" in {first}"
    if first and last:
        return f" from {first} to {last.number if first.day == last.day else last}"
    return f" from {first}" if first else f" up to {last}" if last else ""


def _verdict(adjustment: Adjustment) -> str:
    if adjustment.reading:
        return READINGS[adjustment.reading]
    if adjustment.total is None:
        return "allowed as claimed" if adjustment.verdict == Verdict.ALLOW else "refused"
    if adjustment.subject == VOLUME:
        return f"adjusted to {format_number(adjustment.total, VOLUME_PLACES)} MWh"
    return f"adjusted to {format_money(adjustment.total)}"
