"""Who may do what to a case. A claim that someone cannot see does not exist for them."""

from datetime import datetime
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404

from claims.models import Claim
from committee.members.access import votes_on
from p232site.accounts.models import Role, User
from p232site.accounts.roles import require_role

# The Authority sees Fuel Security applications, but never what the committee is thinking.
DELIBERATORS = (Role.SECRETARIAT, Role.COMMITTEE)


def case_for(by: User, claim_id: UUID, *roles: Role) -> Claim:
    require_role(by, *roles)
    claims = Claim.objects.reviewable_by(by).select_related("event", "party", "schedule")
    return get_object_or_404(claims, pk=claim_id)


def require_vote(by: User, claim: Claim, now: datetime) -> None:
    if not votes_on(by, claim, now):
        raise PermissionDenied("Only a member of the committee deciding this claim can do this.")


def require_pen(by: User, claim: Claim, now: datetime) -> None:
    """The secretariat may draft the reasons too: only a vote makes them the committee's."""
    if Role.SECRETARIAT not in by.roles:
        require_vote(by, claim, now)
