"""Refer a claim to the committee that will decide it, or to an adviser."""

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
    """Refer a claim, even an incomplete one. One that awaits an extension keeps that state."""
    claim = case_for(by, claim_id, Role.SECRETARIAT)
    committee = Committee.objects.get(pk=committee_id)
    if claim.state == State.WITHDRAWN:
        closed = claim.get_state_display().lower()
        raise Refused(f"{claim} has been {closed}, so there is nothing to refer.")
    if not committee.decides:
        raise Refused(f"{committee} is a sub-committee: it can advise, but not decide.")
    put_before_committee(claim_id=claim_id, committee_id=committee_id, by=by, now=now)
    if claim.state == State.LODGED:
        return refer_claim(claim_id=claim_id, by=by, now=now)
    return claim


@change
def refer_for_first_time(*, claim_id: UUID, committee_id: UUID, by: User, now: datetime) -> Claim:
    """Refer a claim unless a committee has it already, so a batch cannot move it by mistake."""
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
    """Ask an expert or a sub-committee for advice. Email and return those who can see the claim."""
    claim = case_for(by, claim_id, Role.SECRETARIAT)
    if claim.state not in UNDECIDED:
        raise Refused(f"{claim} is not waiting for a decision, so it needs no advice.")
    if not question.strip():
        raise Refused("Say what advice is wanted.")
    referral, people = _refer_to_adviser(adviser, claim, question.strip(), by, now)
    # Someone who has not yet declared may have a conflict, so must not be told of the claim.
    cleared = [person for person in people if cases_for(person).contains(claim)]
    context = {"claim": claim}
    queue_mail("casework/advice_wanted", to=cleared, key=f"advice:{referral.pk}", context=context)
    return cleared


def _refer_to_adviser(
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
