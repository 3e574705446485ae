"""The one list of checks on a lodged claim.

The review page, the motion, the pack, the payment's approver and `recompute` all read it. Before
a vote, a check that blocks stops the determination. Afterwards, one that blocks holds the payment.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from claims.models import UNDECIDED, Claim, State
from claims.models.claim import ClaimQuerySet
from claims.queries import series
from claims.queries.checks import checks_on_lodged
from claims.queries.exceptional_costs import restating_checks
from claims.rules.checks import Check, shortened
from claims.schedules.models import Schedule
from claims.schedules.queries.volume_study import Study
from committee.casework.models import Assessment, Guidance
from committee.casework.models.headings import cost_headings
from committee.casework.queries import grounds
from committee.casework.queries.allowed_figures import cost_carried_off
from committee.casework.queries.comparisons import Neighbours, against_neighbours
from committee.casework.queries.findings import Findings, findings_of
from committee.casework.rules import checks as rules
from p232site.core.errors import Refused
from p232site.market.queries.lead_parties import at_odds_with_register

_REASONS = "Reasons"

_GROUNDS = (rules.UNINSTRUCTED, rules.NO_DIRECTION, rules.PAID_ONCE, rules.AUTHORITY)

_EARLIER = "Findings on earlier claims"


def checks_on(
    assessment: Assessment,
    *,
    guidance: Sequence[Guidance] | None = None,
    findings: Findings | None = None,
    neighbours: Neighbours | None = None,
    study: Study | None = None,
) -> list[Check]:
    """Return every check on the claim. Comparisons with other claims need `neighbours`.

    Pass `guidance`, `findings` and `study` if they have been read already, to save queries.
    """
    claim = assessment.claim
    guidance = list(Guidance.objects.bearing_on(claim)) if guidance is None else guidance
    visible = neighbours.visible if neighbours else None
    if claim.state in UNDECIDED:
        checks = list(
            _before_vote(assessment, findings or findings_of(assessment), guidance, visible)
        )
    elif claim.state == State.DETERMINED:
        # A procedural fault cannot be mended now, so only the topics in _GROUNDS hold a payment.
        found = _against_award(assessment, guidance, visible)
        checks = [replace(each, blocks=each.blocks and each.topic in _GROUNDS) for each in found]
    else:
        checks = []
    checks += checks_on_lodged(claim, study) + _disputed_units(claim)
    return checks + (against_neighbours(claim, neighbours) if neighbours else [])


def faults_in_award(assessment: Assessment) -> list[Check]:
    """Return the checks that would stop a determined claim being signed or determined today."""
    claim, guidance = assessment.claim, list(Guidance.objects.bearing_on(assessment.claim))
    checks = list(_against_award(assessment, guidance, Claim.objects.all()))
    if not claim.is_black_start:
        checks += restating_checks(claim)
    return [check for check in checks if check.blocks]


def _before_vote(
    assessment: Assessment,
    findings: Findings,
    guidance: Sequence[Guidance],
    visible: ClaimQuerySet | None,
) -> Iterator[Check]:
    claim = assessment.claim
    schedule = assessment.schedule or claim.schedule
    yield from _missing_reasons(assessment)
    if schedule:
        yield from (Check("Prices", each, blocks=True) for each in schedule.awaiting)
        yield from _unmatched_periods(assessment, schedule)
    yield from _procedural_faults(
        assessment, schedule, findings.claimed, findings.allowed, guidance
    )
    yield from _out_of_order(claim)
    yield from grounds.checks_on_grounds(assessment, schedule, guidance, visible)
    yield from _possible_mistakes(assessment, findings)
    if claim.messages.to_admit().exists():
        sentence = "The Party sent documents after its deadline. Decide whether to admit them."
        yield Check("Late documents", sentence)


def _against_award(
    assessment: Assessment, guidance: Sequence[Guidance], visible: ClaimQuerySet | None
) -> Iterator[Check]:
    claim = assessment.claim
    decision = claim.decisions.select_related("schedule").filter(outcome__replaced_by=None).first()
    if decision is None or decision.allowed is None or decision.findings is None:
        return
    schedule, claimed = decision.schedule, Decimal(decision.findings["claimed"])
    yield from grounds.checks_on_grounds(assessment, schedule, guidance, visible)
    yield from _procedural_faults(assessment, schedule, claimed, decision.allowed, guidance)
    yield from _out_of_order(claim)
    if schedule:
        yield from grounds.price_moved(schedule)
    if "carried" not in assessment.workings and (refused := cost_carried_off(assessment)) > 0:
        sentence = "The award took no account of what was refused on earlier claims in its series."
        yield Check(_EARLIER, sentence, refused, blocks=True)


def _missing_reasons(assessment: Assessment) -> Iterator[Check]:
    claim = assessment.claim
    if not assessment.reasons:
        fault = "The reasons for the notice have not been written."
    elif assessment.worded_at and assessment.worded_at < claim.state_changed_at:
        fault = "The reasons are from before the claim was reopened. Say what has been found since."
    elif claim.is_black_start and not assessment.settlement_run:
        fault = "The reasons do not say which Settlement Run the figures rest on (G1.2.1)."
    else:
        return
    yield Check(_REASONS, fault, blocks=True)


def _unmatched_periods(assessment: Assessment, schedule: Schedule) -> Iterator[Check]:
    if schedule.problems:
        lacking = schedule.units.exclude(missing_count=0).values_list("code", "missing_count")
        yield from rules.lacking_periods(dict(lacking))
    if left_out := assessment.workings.get("uninstructed"):
        yield from rules.uninstructed_claimed(left_out["units"])


def _procedural_faults(
    assessment: Assessment,
    schedule: Schedule | None,
    claimed: Decimal,
    allowed: Decimal,
    guidance: Sequence[Guidance],
) -> Iterator[Check]:
    if schedule:
        has_data = schedule.loss_multipliers_id or schedule.positions_id
        loaded = schedule.settlement_runs if has_data else ()
        yield from rules.settlement_runs(assessment.settlement_run, loaded)
    worded_at = assessment.worded_at
    for each in guidance:
        if not (assessment.regard_to_guidance and worded_at and worded_at >= each.recorded_at):
            yield Check(
                _REASONS,
                f"The reasons must say how the committee took account of the Authority’s {each} "
                "(G2.2.2, G5.7).",
                blocks=True,
            )
    yield from rules.above_claim(
        claimed, allowed, reason=assessment.above_claim, reason_covers=assessment.above_claim_up_to
    )


def _out_of_order(claim: Claim) -> Iterator[Check]:
    if claim.is_black_start or claim.position == 1:
        return
    try:
        series.require_earlier_claims_decided(claim)
        series.require_no_appeal_before(claim)
    except Refused as refusal:
        yield Check("Order of the series", str(refusal), blocks=True)


def _possible_mistakes(assessment: Assessment, findings: Findings) -> Iterator[Check]:
    """Warn of things that the committee is free to do, but may have done by mistake."""
    headings = cost_headings(black_start=assessment.claim.is_black_start).values()
    for row in findings.rows:
        if row.label in headings:
            yield from rules.heading_above_claim(row.label, row.claimed, row.allowed)
    yield from rules.below_earlier_awards(findings.allowed, findings.earlier_awards)
    taken_off = any(step.source == "carried" and step.cost_change < 0 for step in findings.steps)
    for step in findings.steps:
        if step.key in assessment.workings.get("overtaken", ()):
            yield Check(
                rules.INSTRUCTIONS,
                f"Finding {step.number} set a total before the instructions changed. Each period "
                "keeps its share of that, so check what is now allowed.",
            )
        if taken_off and step.source == "own" and step.cost_change > 0:
            sentence = f"Finding {step.number} may put back costs that were refused before."
            yield Check(_EARLIER, sentence, step.cost_change)


def _disputed_units(claim: Claim) -> list[Check]:
    instructions = claim.instructions().filter(bm_unit__lead_party_changes__isnull=False)
    return shortened(
        Check(
            "Lead Party",
            f"By the register, another Party led {change.bm_unit} when it was instructed. The "
            "secretariat should name the right one (G3.3.1).",
        )
        for change in at_odds_with_register(instructions.prefetch_related("direction"))
    )
