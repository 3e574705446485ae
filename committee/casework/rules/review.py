"""The one list of checks on a lodged claim, as a function of its facts.

The review page, the motion, the pack, the payment's approver and `recompute` all read it. Before
a vote, a check that blocks stops the determination. Afterwards, one that blocks holds the payment.
"""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace

from claims.rules.checks import Check, acknowledged, shortened
from claims.rules.restating import out_of_turn
from committee.casework.rules import checks as rules
from committee.casework.rules.facts import Facts, Judgement, Standing
from committee.casework.rules.questions import Question
from committee.casework.rules.resolutions import unaccepted
from p232site.core.amounts import ZERO, format_money, round_money
from pricing.rules.compensation import amount_due

QUESTION = "Question for a member"
FACTS_CHANGED = "Changed since it was last looked at"
GROUNDS = (rules.UNINSTRUCTED, rules.NO_DIRECTION, rules.PAID_ONCE, rules.AUTHORITY)

_REASONS = "Reasons"
_EARLIER = "Findings on earlier claims"
_RECOVERY = "Recovery of earlier awards"


def checks_from(facts: Facts, known: Container[str] = ()) -> list[Check]:
    """Return a claim's checks, less those accepted. `known` has other claims the reader may see."""
    checks: list[Check] = []
    if facts.standing is Standing.UNDECIDED:
        checks += _before_vote(facts, known)
    elif facts.standing is Standing.DETERMINED:
        # A fault of procedure cannot be mended now, so only lost grounds hold a payment.
        found = against_award(facts, known)
        checks += (replace(each, blocks=each.blocks and each.topic in GROUNDS) for each in found)
    checks += acknowledged(facts.figure_checks, facts.acknowledged)
    when = "when it was instructed" if facts.is_black_start else "on some of the days directed"
    checks += shortened(
        Check(
            "Lead Party",
            f"By the register, another Party led {unit} {when}. The secretariat "
            "should name the right one (G3.3.1).",
        )
        for unit in facts.disputed_units
    )
    return unaccepted(checks, facts)


def objections_to_block(facts: Facts, checks: Iterable[Check]) -> list[str]:
    """Return why a claim with these checks must be heard by itself (COMMITTEE-10)."""
    objections = [each.sentence if each.blocks else f"{each.topic}." for each in checks]
    if facts.is_incomplete:
        objections.append("It was checked as incomplete.")
    if facts.awaits_answer:
        objections.append("An answer, or advice, is still awaited.")
    return list(dict.fromkeys(objections))


def what_changed(facts: Facts, judgement: Judgement) -> Iterator[Check]:
    if changed := facts.changed_since(judgement):
        sentence = f"Changed since {judgement.since}: {'; '.join(changed)}."
        yield Check(FACTS_CHANGED, sentence, must_answer=True)


def other_claims_in(facts: Facts) -> set[str]:
    """Return the references of other claims that the checks, or their resolutions, could name."""
    overlaps = facts.schedule.overlaps if facts.schedule else ()
    asked_about = (other for question in facts.questions for other in question.other_claims)
    compared = (other for each in facts.resolutions for other in each.compared_with)
    return {*(overlap.other for overlap in overlaps), *asked_about, *compared}


def may_read(question: Question, known: Container[str]) -> bool:
    return all(other in known for other in question.other_claims)


def _before_vote(facts: Facts, known: Container[str]) -> Iterator[Check]:
    yield from _unwritten(facts)
    if schedule := facts.schedule:
        yield from (Check("Prices", each, blocks=True) for each in schedule.awaiting)
        yield from rules.lacking_periods(schedule.missing)
        yield from rules.uninstructed_claimed(schedule.uninstructed)
    yield from _procedure(facts)
    yield from on_grounds(facts, known)
    yield from (_asking(facts, question, known) for question in facts.questions)
    for judgement in facts.judgements:
        yield from what_changed(facts, judgement)
    yield from _possible_mistakes(facts)
    yield from _caps_on_other_volumes(facts)
    yield from _excess(facts)
    if facts.has_late_documents:
        sentence = "The Party sent documents after its deadline. Decide whether to admit them."
        yield Check(rules.LATE_DOCUMENTS, sentence)


def against_award(facts: Facts, known: Container[str]) -> Iterator[Check]:
    """Yield what would stop a determined claim being determined today, and what has moved since."""
    yield from on_grounds(facts, known)
    yield from _procedure(facts)
    if schedule := facts.schedule:
        yield from rules.price_corrected(
            amount_due(facts.allowed), schedule.award_at_corrected_price
        )
    for question in facts.questions:
        check = _asking(facts, question, known)
        yield Check("Determined with a question unanswered", check.sentence, check.at_stake)
    for unit in facts.units_since_lost:
        sentence = f"The claim covers {unit} on days that are not now recorded as this Party’s."
        yield Check(
            rules.INSTRUCTIONS, f"{sentence} Reopening it, or its next claim, can correct that."
        )
    if facts.refusals_overlooked > 0:
        sentence = "The award took no account of what was refused on earlier claims in its series."
        yield Check(_EARLIER, sentence, facts.refusals_overlooked, blocks=True)


def on_grounds(facts: Facts, known: Container[str]) -> Iterator[Check]:
    """Check that what is allowed has grounds. These can be lost after a vote as well as before."""
    if schedule := facts.schedule:
        awarded, instructed = schedule.awarded_uninstructed, schedule.instructed_not_awarded
        yield from rules.award_against_instructions(awarded, instructed)
        for other, nets in schedule.overlaps:
            yield from rules.awarded_elsewhere(nets, nets, other=other if other in known else None)
        if schedule.price_in_doubt:
            sentence = "The price was worked out before the event’s first day was corrected."
            yield Check(rules.PRICE, f"{sentence} The Panel can correct it too.")
    elif facts.allowed > 0 and not facts.instructions:
        yield rules.undirected(facts.allowed)
    for each in facts.guidance:
        if each.heading:
            allowed, binds = facts.allowed_costs[each.heading], facts.is_black_start
            yield from rules.excluded_heading(each.reference, each.heading_label, allowed, binds)


def _unwritten(facts: Facts) -> Iterator[Check]:
    wording = facts.wording
    if not facts.findings.reasons and wording.is_standard:
        fault = "The standard reasons were withdrawn, because it is no longer allowed as claimed."
    elif not facts.findings.reasons:
        fault = "The reasons for the notice have not been written."
    elif wording.written_at and wording.written_at < facts.state_changed_at:
        fault = "The reasons are from before the claim was reopened. Say what has been found since."
    elif facts.is_black_start and not wording.settlement_run:
        fault = "The reasons do not say which Settlement Run the figures rest on (G1.2.1)."
    else:
        return
    yield Check(_REASONS, fault, blocks=True)


def _procedure(facts: Facts) -> Iterator[Check]:
    wording = facts.wording
    if schedule := facts.schedule:
        yield from rules.settlement_runs(wording.settlement_run, schedule.loaded_runs)
        interim, revised = schedule.from_interim_run, schedule.revised_by_later_run
        yield from rules.volumes_from_earlier_runs(interim, revised)
    heeded_at = wording.written_at if facts.findings.regard_to_guidance else None
    for each in facts.guidance:
        if heeded_at is None or heeded_at < each.recorded_at:
            yield Check(
                _REASONS,
                "The reasons must say how the committee took account of the Authority’s "
                f"{each.reference} (G2.2.2, G5.7).",
                blocks=True,
            )
    reason, covers = wording.above_claim, wording.above_claim_up_to
    yield from rules.above_claim(facts.claimed, facts.allowed, reason=reason, reason_covers=covers)
    if why := out_of_turn(facts.undecided_before, facts.appealed_before):
        yield Check("Order of the series", why, blocks=True)


def _asking(facts: Facts, question: Question, known: Container[str]) -> Check:
    """Put a question in one sentence: its figures, and the award under each reading."""
    if not may_read(question, known):
        sentence = "A BM Unit’s costs are in question. A member who can see why must answer."
        return Check(QUESTION, sentence, must_answer=True)
    figures = "; ".join(f"{label}: {question.written(each)}" for label, each in question.figures)
    awards = [facts.findings.outcome_with(reading.effect) for reading in question.readings]
    readings = "; ".join(
        f"{award} if {reading.label}"
        for reading, award in zip(question.readings, awards, strict=True)
    )
    effects = [reading.effect for reading in question.readings]
    sentence = (
        f"{facts.labels[question.subject]}. {question.cause} {figures}. The award is {readings}."
    )
    return Check(QUESTION, sentence, (max(effects) - min(effects)) or None, must_answer=True)


def _possible_mistakes(facts: Facts) -> Iterator[Check]:
    """Warn of things that the committee is free to do, but may have done by mistake."""
    findings, headings = facts.findings, {facts.labels[name] for name in facts.allowed_costs}
    for row in findings.rows:
        if row.label in headings:
            yield from rules.heading_above_claim(row.label, row.claimed, row.allowed)
    taken_off = any(step.source == "carried" and step.cost_change < 0 for step in findings.steps)
    for step in findings.steps:
        if step.key in facts.overtaken:
            yield Check(
                rules.INSTRUCTIONS,
                f"Finding {step.number} set a total before the instructions changed. Each period "
                "keeps its share of that, so check what is now allowed.",
            )
        if taken_off and step.source == "own" and step.cost_change > ZERO:
            sentence = f"Finding {step.number} may put back costs that were refused before."
            yield Check(_EARLIER, sentence, step.cost_change)


def _caps_on_other_volumes(facts: Facts) -> Iterator[Check]:
    """Warn where a cap per MWh would give another sum on the volume that is now allowed."""
    volume = abs(facts.findings.volume.allowed) if facts.findings.volume else ZERO
    for cap in facts.caps:
        allowed = facts.allowed_costs[cap.heading]
        if (afresh := min(round_money(cap.rate * volume), cap.cost_before)) != allowed:
            yield Check(
                "A cap on another volume",
                f"Finding {cap.number} capped “{facts.labels[cap.heading]}” at "
                f"{format_money(cap.rate)} a MWh, and the volume has since changed. The cap would "
                f"now allow {format_money(afresh)}, not {format_money(allowed)}. To use the new "
                "volume, remove or lift the finding, and make it again.",
                afresh - allowed,
            )


def _excess(facts: Facts) -> Iterator[Check]:
    """Say what becomes of earlier awards that come to more than is allowed to date (CLAIM-6)."""
    findings = facts.findings
    excess = format_money(findings.excess)
    if findings.recover_excess:
        sentence = f"{excess} of earlier awards is recovered. The reason: {findings.recover_excess}"
        yield Check(_RECOVERY, sentence, findings.excess)
    elif findings.excess and facts.wording.recover_excess:
        sentence = f"The sum to recover has risen to {excess}. Give the reason again, for this sum."
        yield Check(_RECOVERY, sentence, findings.excess, blocks=True)
    else:
        yield from rules.below_earlier_awards(findings.allowed, findings.earlier_awards)
