"""Who may correct which notice (COMMITTEE-9)."""

from datetime import datetime

from claims.models import Claim
from committee.casework.queries.access import may_reword
from committee.decisions.models import Decision, Rewording
from p232site.accounts.models import Role, User


def may_agree(person: User, rewording: Rewording, at: datetime) -> bool:
    in_secretariat = [Role.SECRETARIAT in each.roles for each in (person, rewording.proposed_by)]
    return sum(in_secretariat) == 1 and may_reword(person, rewording.decision.claim, at)


def issued_decision(claim: Claim) -> Decision | None:
    return (
        claim.decisions.filter(outcome__replaced_by=None).exclude(outcome__issued_at=None).first()
    )
