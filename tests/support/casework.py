"""Claims taken through referral, assessment and decision by the real actions, with no session."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from committee.casework.actions.answers import answer_question
from committee.casework.actions.assessments import assessment_of
from committee.casework.actions.findings import add_adjustment
from committee.casework.actions.guidance import record_guidance
from committee.casework.actions.reasons import give_reasons
from committee.casework.actions.referring import ask_for_advice, refer_to_committee
from committee.casework.actions.requests import request_information
from committee.casework.actions.resolving import accept_warnings
from committee.casework.queries.facts import facts_of
from committee.casework.rules.adjustments import Verdict
from committee.casework.rules.resolutions import key_of
from committee.decisions.actions.deciding import determine_claim, rule_claim_invalid
from committee.decisions.actions.proposals import proposal_for
from committee.members.queries import committee_for
from p232site.core.london import london_date
from tests.support.committee import (
    a_secretary,
    clear_members,
    make_committee,
    make_expert,
    members_of,
)

REASONS = "The evidence bears out the costs that the committee has allowed."


def refer(claim, committee=None, *, now=None):
    """Refer it to a committee whose members can all see it. Returns the committee."""
    committee = committee or committee_for(claim) or make_committee(now=now)
    clear_members(committee, claim.party, now=now)
    refer_to_committee(
        claim_id=claim.pk, committee_id=committee.pk, by=a_secretary(), now=now or timezone.now()
    )
    claim.refresh_from_db()
    return committee


def a_member(claim):
    """Someone who votes on the claim."""
    members = members_of(committee_for(claim) or refer(claim))
    return next(m for m in members if m.declarations.filter(party=claim.party, conflicted=False))


def adjust(claim, subject="fuel", total=None, *, verdict=None, by=None, now=None, **details):
    """Adjust the subject to `total`, or with none refuse it."""
    details.setdefault("reason", "The invoices support no more than this.")
    return add_adjustment(
        claim_id=claim.pk,
        verdict=Verdict(verdict or ("refuse" if total is None else "adjust")),
        subject=subject,
        total=None if total is None else Decimal(total),
        by=by or a_member(claim),
        now=now or timezone.now(),
        **details,
    )


def assess(claim, *, fuel=None, reasons=REASONS, now=None, **wording):
    """Make it ready for a motion, with its fuel adjusted to `fuel`. Returns the proposal."""
    refer(claim, now=now)
    if fuel is not None:
        adjust(claim, "fuel", fuel, now=now)
    wording.setdefault("settlement_run", "SF" if claim.is_black_start else "")
    give_reasons(
        claim_id=claim.pk, reasons=reasons, by=a_secretary(), now=now or timezone.now(), **wording
    )
    return proposal_for(claim)


def answer(claim, reading="", *, subject=None, total=None, by=None, now=None):
    """Answer the claim's question on `subject`, or its only one, by a reading or another total."""
    [question] = [each for each in proposal_for(claim).questions if subject in (None, each.subject)]
    return answer_question(
        claim_id=claim.pk,
        question=question.key,
        reading=reading,
        total=None if total is None else Decimal(total),
        reason="The invoices show which it is.",
        by=by or a_member(claim),
        now=now or timezone.now(),
    )


def accept(claim, note="The station log explains it.", *, by=None, now=None):
    """Accept every warning that the member sees on the claim."""
    by, facts = by or a_member(claim), facts_of(assessment_of(claim))
    keys = [key_of(warning, facts) for warning in proposal_for(claim, by).warnings]
    return accept_warnings(
        claim_id=claim.pk, keys=keys, note=note, by=by, now=now or timezone.now()
    )


def readings_of(claim):
    """The award under each reading of each open question, by the question's subject."""
    proposal = proposal_for(claim)
    return {
        question.subject: {
            each.name: proposal.findings.award_with(each.effect) for each in question.readings
        }
        for question in proposal.questions
    }


def ask(claim, addressee="party", *, days=14, by=None, now=None, **details):
    now = now or timezone.now()
    details.setdefault("question", "Please send the meter readings.")
    return request_information(
        claim_id=claim.pk,
        addressee=addressee,
        due_on=london_date(now) + timedelta(days=days),
        by=by or a_secretary(),
        now=now,
        **details,
    )


def consult(claim, adviser=None, *, now=None):
    """Refer it for advice, by default to a new expert who can see it. Returns the Referral."""
    adviser = adviser or make_expert(refer(claim, now=now), clear_of=[claim.party], now=now)
    ask_for_advice(
        claim_id=claim.pk,
        adviser=adviser,
        question="Is this rate of burn plausible?",
        by=a_secretary(),
        now=now or timezone.now(),
    )
    return claim.referrals.last()


def guide(event, *, now=None, **details):
    """The Authority's guidance or, given a `heading`, its exclusion."""
    now = now or timezone.now()
    defaults = {
        "kind": "exclusion" if "heading" in details else "guidance",
        "reference": "AUTH/1",
        "text": "Have regard to the fuel already in store.",
        "given_on": london_date(now),
        "by": a_secretary(),
    }
    return record_guidance(event_id=event.pk, now=now, **defaults | details)


def determine(claim, *, now=None, **assessment):
    """Assess and determine it. Returns the Decision; `run_jobs()` issues its notice."""
    fingerprint = assess(claim, now=now, **assessment).fingerprint
    return _decide(determine_claim, claim, now, fingerprint=fingerprint)


def rule_invalid(claim, reasons="The claim has no evidence.", *, now=None):
    refer(claim, now=now)
    return _decide(rule_claim_invalid, claim, now, reasons=reasons)


def _decide(action, claim, now, **details):
    decision = action(
        claim_id=claim.pk,
        committee_name=committee_for(claim).name,
        by=a_secretary(),
        now=now or timezone.now(),
        **details,
    )
    claim.refresh_from_db()
    return decision
