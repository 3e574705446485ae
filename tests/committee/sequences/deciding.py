"""Reasons, motions and votes, through the actions that the pages use."""

import pytest
from django.utils import timezone

from committee.casework.actions import findings, reasons
from committee.casework.queries.checks import checks_on
from committee.decisions.actions.proposals import proposal_for
from committee.sittings.actions import blocks, sample, voting
from p232site.core.errors import Refused
from tests.committee.sequences import parties, records, reviewing
from tests.support import casework, claims, sittings

QUORUM = 3


def in_turn(play, form):
    return not any(each.state == "open" or each.appealed for each in play.truth.before(form))


def determine(play, form=None):
    form = form or play.pick(f for f in play.truth.forms if f.state == "open" and in_turn(play, f))
    if play.black_start and "SF" not in play.runs_loaded:
        if form.seen is None and play.chance(0.7):
            reviewing.review(play, form)
        records.load_final_volumes(play)
    _free_its_periods(play, form)
    proposal = reviewing.review(play, form)
    _word(play, form, proposal)
    if in_block := not proposal.warnings and play.chance(0.4, "block"):
        proposal = proposal_for(play.claim(form))
        in_block = not proposal.objections_to_block
    if _carry_in_block(play, form, proposal) if in_block else _carry(play, form, "determine"):
        _judge(play, form)


def _judge(play, form):
    """The awards on the account must add up to the true sum of what this claim states."""
    claim, truth = play.claim(form), play.truth
    form.state, form.decided = "determined", True
    form.award = claim.outcomes.standing().get().award
    form.awarded_places = frozenset(truth.places_of(form.party))
    units = {place[0] for place in form.awarded_places}
    costs = [e.cost for e in form.entries if e.cost.unit in units and truth.due(e.cost, form.party)]
    form.awarded_headings = {(form.party, c.heading) for c in costs if c.number not in form.doubted}
    play.note("recovery" if form.award < 0 else "determine", f"{form.name} at {form.award}")
    assert truth.awarded(form.party) == truth.sum_stated_on(form), "A wrong sum."
    decision = claim.decisions.last()
    if decision.reasons == "As claimed.":
        assert not decision.findings["steps"], "Standard reasons that are untrue."
    if any(step["source"] == "carried" for step in decision.findings["steps"]):
        play.done["carried finding"] += 1
    if play.black_start:
        others = [each for each in truth.forms if each is not form and each.state == "determined"]
        assert not any(each.awarded_places & form.awarded_places for each in others), "Twice."


def _free_its_periods(play, form):
    """Reopen another Party's award for the same periods, once the product has objected to it."""
    places = play.truth.places_of(form.party) if play.black_start else set()
    for other in play.truth.forms:
        if other.state == "determined" and other.awarded_places & places:
            assert "in question" in " ".join(reviewing.review(play, form).obstacles)
            play.note("periods in another award")
            while other.state != "open":
                reopen(play, other)


def _word(play, form, proposal):
    """Write the reasons, or look at them again, if the product asks for that."""
    claim, acting = play.claim(form), reviewing.Review(play, form).acting
    wording = {"settlement_run": "SF" if play.black_start else "", "regard_to_guidance": "Heeded."}
    exceeds = any(warning.topic == "Earlier awards" for warning in proposal.warnings)
    found = proposal.findings
    if not (found.reasons or found.steps or exceeds):
        play.note("standard reasons")
        reasons.give_standard_reasons(reasons="As claimed.", **wording, **acting)
    elif proposal.obstacles or exceeds:
        wording["above_claim"] = "The invoices show more." * (found.allowed > found.claimed)
        wording["recover_excess"] = "The cost was less." * bool(found.excess)
        reasons.give_reasons(reasons="As found.", **wording, **acting)
    elif proposal.unsettled:
        play.note("look again", " ".join(proposal.unsettled))
        with pytest.raises(Refused, match="Changed since"):
            _move(claim, "determine")
        reasons.confirm_assessment(seen=proposal.facts_seen, **acting)


def write_reasons(play):
    """Reasons are written some time before the vote, so that facts can change in between."""
    form = play.a_form("open")
    _word(play, form, reviewing.review(play, form))


def mistype_a_finding(play):
    form = play.a_form("open")
    play.require(form.places & play.truth.places_of(form.party))
    proposal, claim = reviewing.review(play, form), play.claim(form)
    _word(play, form, proposal)
    play.note("mistype a finding", form.name)
    member = play.world.members[0]
    slip = casework.adjust(claim, "fuel", 10**7 + abs(proposal.claimed), by=member)
    with pytest.raises(Refused, match="needs a reason of its own"):
        _move(claim, "determine")
    acting = {"claim_id": claim.pk, "by": member, "now": timezone.now()}
    findings.remove_adjustment(adjustment_id=slip.pk, **acting)


def _move(claim, kind):
    return sittings.move(claim.agenda_items.get(), kind, claim, require_answers=True)


def fail_to_agree(play):
    form = play.pick(f for f in play.truth.forms if f.state == "open" and in_turn(play, f))
    assert not _carry(play, form, "rule-invalid", ["for", "for"])
    assert not _carry(play, form, "rule-invalid", ["for", "against", "abstain"])


def _carry(play, form, kind, choices=None):
    """Some or all of the four members vote, mostly for it."""
    motion, closing = _move(play.claim(form), kind), {"early": True}
    if not (choices or play.is_opening) and play.chance(0.2):
        others = play.random.choices(["for", "against", "abstain"], k=play.random.randrange(4))
        choices = ["for", *others]
    if choices:
        sittings.vote(motion, *choices)
    else:  # Casting each of these would take a fifth of the test's time.
        choices = ["for"] * QUORUM
        for member in play.world.members[:QUORUM]:
            motion.votes.create(person=member, choice="for", cast_at=timezone.now())
    if len(choices) < QUORUM:
        with pytest.raises(Refused, match="no quorum"):
            sittings.close(motion, **closing)
        play.note("no quorum", f"{kind} {form.name}")
        voting.withdraw_motion(motion_id=motion.pk, **sittings.as_secretary())
        return False
    carried = choices.count("for") > choices.count("against")
    assert sittings.close(motion, **closing).state == ("carried" if carried else "lost")
    if not carried:
        play.note("motion lost", f"{kind} {form.name}")
    return carried


def _carry_in_block(play, form, proposal):
    claim, acting = play.claim(form), sittings.as_secretary()
    moving = {"sitting_id": play.world.sitting.pk, **acting}
    sample.draw_sample(**moving)
    sample.review_claim(seen=proposal.facts_seen, **reviewing.Review(play, form).acting)
    seen = {claim.reference: proposal.fingerprint}
    block, _ = blocks.put_block(fingerprints=seen, **moving)
    sittings.vote_on_block(block, *play.world.members)
    is_interrupted = not claim.requests.exists() and play.chance(
        0 if play.is_opening else 0.3, "block"
    )
    request = casework.ask(claim) if is_interrupted else None
    play.note("request during a block" if request else "block", form.name)
    batch = blocks.close_block(block_id=block.pk, **acting)
    assert len(batch.done) == (0 if request else 1), batch.why_skipped
    if request:
        claims.answer_with_file(request)
    return not request


def rule_invalid(play):
    form = play.pick(f for f in play.truth.forms if f.state == "open" and in_turn(play, f))
    if _carry(play, form, "rule-invalid"):
        play.note("rule invalid", form.name)
        form.state, form.decided, form.award = "invalid", True, 0


def reopen(play, form=None):
    form = form or play.pick(each for each in play.truth.forms if parties.may_reopen(play, each))
    if _carry(play, form, "reopen"):
        play.note("allow an appeal" if form.appealed else "reopen", form.name)
        was_appealed, form.state, form.appealed = form.appealed, "open", False
        if was_appealed and form.doubted:
            reviewing.review(play, form)
            reviewing.Review(play, form).restore()


def is_flagged(play, form):
    """Whether the product says that an award has lost its grounds, or its price was corrected."""
    checks = checks_on(play.claim(form).assessment)
    words = ("has been corrected since", "The award leaves out")
    flagged = [c for c in checks if c.blocks or any(each in c.sentence for each in words)]
    for check in flagged:
        play.note("award flagged", check.sentence)
    return bool(flagged)


def reopen_flagged(play):
    determined = [form for form in play.truth.forms if form.state == "determined"]
    reopen(play, play.pick(form for form in determined if is_flagged(play, form)))


def allow_appeal(play):
    reopen(play, play.pick(each for each in play.truth.forms if each.appealed))


def refuse_appeal(play):
    form = play.pick(each for each in play.truth.forms if each.appealed)
    if _carry(play, form, "refuse-appeal"):
        play.note("refuse an appeal", form.name)
        form.appealed = False
