"""Sending a claim to the committee that will decide it, and to those who will advise."""

from collections.abc import Iterable
from datetime import datetime
from uuid import UUID

from claims.actions.lifecycle import refer_claim
from claims.models import UNDECIDED, Claim, State
from committee.casework.queries.access import case_for, cases_for
from committee.members.actions.referrals import put_before_committee, put_before_expert
from committee.members.models import Committee, Referral
from committee.members.queries import committee_for, voting_members
from p232site.accounts.models import Role, User
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.jobs.actions.mail import queue_mail


@change
def refer_to_committee(*, claim_id: UUID, committee_id: UUID, by: User, now: datetime) -> Claim:
    """Complete or not. A claim that is waiting for an extension stays so."""
    claim = case_for(by, claim_id, Role.SECRETARIAT)
    committee = Committee.objects.get(pk=committee_id)
    if claim.state == State.WITHDRAWN:
        raise Refused(f"{claim} has been withdrawn, so there is nothing to refer.")
    if not committee.decides:
        raise Refused(f"{committee} is a sub-committee: it can advise, but not decide.")
    put_before_committee(claim_id=claim_id, committee_id=committee_id, by=by, now=now)
    if claim.state == State.LODGED:
        return refer_claim(claim_id=claim_id, by=by, now=now)
    return claim


@change
def refer_for_first_time(*, claim_id: UUID, committee_id: UUID, by: User, now: datetime) -> Claim:
    """For one of many: a wide selection must not take claims from the committee that has them."""
    claim = case_for(by, claim_id, Role.SECRETARIAT)
    if committee := committee_for(claim):
        raise Refused(f"It is with {committee} already.")
    return refer_to_committee(claim_id=claim_id, committee_id=committee_id, by=by, now=now)


@change
def refer_together(
    *, claim_ids: Iterable[UUID], committee_id: UUID, by: User, now: datetime
) -> None:
    for claim_id in claim_ids:
        refer_to_committee(claim_id=claim_id, committee_id=committee_id, by=by, now=now)


@change
def ask_for_advice(
    *, claim_id: UUID, adviser: User | Committee, question: str, by: User, now: datetime
) -> list[User]:
    """Ask an expert or a sub-committee. Returns those who can see the claim, and were told."""
    claim = case_for(by, claim_id, Role.SECRETARIAT)
    if claim.state not in UNDECIDED:
        raise Refused(f"{claim} is not waiting for a decision, so it needs no advice.")
    if not question.strip():
        raise Refused("Say what advice is wanted.")
    referral, people = _put_before(adviser, claim, question.strip(), by, now)
    # Someone who has yet to declare may turn out to be conflicted, and must not learn of it.
    cleared = [person for person in people if cases_for(person).contains(claim)]
    context = {"claim": claim}
    queue_mail("casework/advice_wanted", to=cleared, key=f"advice:{referral.pk}", context=context)
    return cleared


def _put_before(
    adviser: User | Committee, claim: Claim, question: str, by: User, now: datetime
) -> tuple[Referral, list[User]]:
    if isinstance(adviser, User):
        earlier = claim.referrals.live().filter(expert=adviser, advice=None)
    elif adviser.decides:
        raise Refused(f"{adviser} decides claims. Ask an expert or a sub-committee for advice.")
    else:
        earlier = claim.referrals.live().filter(committee=adviser)
    if earlier.exists():
        raise Refused(f"{claim} is already with {adviser}. End that referral to make another.")
    if isinstance(adviser, User):
        referral = put_before_expert(
            claim_id=claim.pk, expert_id=adviser.pk, question=question, by=by, now=now
        )
        return referral, [adviser]
    referral = put_before_committee(
        claim_id=claim.pk, committee_id=adviser.pk, question=question, by=by, now=now
    )
    return referral, list(voting_members(adviser, now))
