"""Who may correct which notice (COMMITTEE-9)."""

from datetime import datetime

from claims.models import Claim
from committee.decisions.models import Decision, Rewording
from committee.members.models import Capacity
from committee.members.queries import committee_for, votes_on
from p232site.accounts.models import Role, User


def may_reword(person: User, claim: Claim, at: datetime) -> bool:
    """Allow the secretariat and the chair, or any voting member if no chair votes on the claim."""
    if Role.SECRETARIAT in person.roles:
        return True
    if not ((committee := committee_for(claim)) and votes_on(person, claim, at)):
        return False
    seat = committee.appointments.in_force(at).filter(capacity=Capacity.CHAIR).first()
    return seat is None or seat.person == person or not votes_on(seat.person, claim, at)


def may_agree(person: User, rewording: Rewording, at: datetime) -> bool:
    in_secretariat = [Role.SECRETARIAT in each.roles for each in (person, rewording.proposed_by)]
    return sum(in_secretariat) == 1 and may_reword(person, rewording.decision.claim, at)


def issued_decision(claim: Claim) -> Decision | None:
    return (
        claim.decisions.filter(outcome__replaced_by=None).exclude(outcome__issued_at=None).first()
    )
